/** A repository whose requirements are not linked to the code and tests that are there for them. */
export const LIBRARY = {
  'docs/specs/library.md': `
    # Library

    ## Renew a loan

    A borrower can renew a loan twice, unless the book is reserved.

    ## Overdue fines

    An overdue book is charged a fine for each day that it is late.

    ## 在庫検索

    利用者は蔵書の在庫を検索できる。

    ## Quantum teleportation

    Photons arrive instantly.
  `,
  'src/loans.py': `
    def lend(book):
        return book.take()


    def renew_loan(loan):
        # A borrower can renew twice, unless the book is reserved.
        return loan.renewals < 2 and not loan.book.reserved
  `,
  'src/fines.py': 'def overdue_fine(book):\r\n    return book.days_late * FINE_PER_DAY\r\n',
  'src/stock.py': 'def find(text):\n    """蔵書の在庫を検索する。"""\n    return STOCK[text]\n',
  'tests/test_loans.py': `
    def test_lend():
        assert lend(book)


    def test_renew_loan_twice():
        assert renew_loan(loan)
  `,
};
