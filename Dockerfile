FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN node scripts/prepare.js && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
# git is for commit messages and renames. The mounted repository belongs to another user.
RUN apt-get update && apt-get install -y --no-install-recommends git && rm -rf /var/lib/apt/lists/* \
  && git config --system safe.directory /repo
COPY --from=build /app/package.json /app/schema.graphql ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma prisma
COPY --from=build /app/templates templates
COPY --from=build /app/dist dist
RUN ln -s /app/dist/cli/main.js /usr/local/bin/trk
USER node
# A published port does not reach loopback. Beyond loopback, every request needs a token.
ENV TRK_HOST=0.0.0.0
EXPOSE 4000
ENTRYPOINT ["trk"]
CMD ["serve"]
