# Every key is optional.
#
# project: my-project        # the slug; by default, from the folder's name
# paths:
#   specs: [design, rfcs]    # where a kind of file is, if not in its usual folder
# code: [src/**]             # replaces the usual extensions
# tests: [checks/**]         # replaces the usual test names
# exclude: [vendor/]         # as in .gitignore
# statuses: { fertig: done } # open, active, done or dropped
