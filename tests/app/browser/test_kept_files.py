"""A book's files, which the tab keeps through a reload and Back."""

from playwright.sync_api import expect

from tests.service import wait_until

TRADES = "id,curve,side,notional,tenor,coupon_bp\n1,ALPHA,buy,1m,5Y,100\n"
QUOTES = "date,name,5Y (bp)\n2026-11-02,ALPHA,90\n2026-11-03,ALPHA,120\n"
EVERY_BYTE = bytes(range(256)) * 100
_IS_KEPT = "(name) => Object.values(sessionStorage).some((text) => text.includes(name))"
_MEMBERS = """async () => {
    const [file] = (await import("./static/book/files.js")).slots.members.files;
    return [...new Uint8Array(await file.arrayBuffer())];
}"""


def kept(book, name):
    """Waits for the tab to have its copy of a file."""
    wait_until(lambda: book.page.evaluate(_IS_KEPT, name))


def file_names(book):
    return book.page.locator(".slot.filled .file-name")


def test_a_book_comes_back_in_its_own_tab_and_the_link_wins(book, live):
    page, date = book.page, book.market.control("Valuation date")
    book.drop({"trades.csv": TRADES, "my quotes.csv": QUOTES})
    page.locator(".slot[aria-label=Quotes] summary").click()
    currency = book.totals.control("Currency", "Quotes")
    currency.fill("EUR")
    expect(date).to_have_value("2026-11-03")
    date.fill("2026-11-02")
    expect(book.totals.status).to_have_text("Priced")
    totals, link = book.totals.table("Totals"), book.link()
    assert "ALPHA" not in link
    assert "csv" not in link
    kept(book, "my quotes.csv")

    for come_back in (page.reload, lambda: book.open("about:blank").page.go_back()):
        come_back()
        expect(book.totals.status).to_have_text("Priced")
        expect(date).to_have_value("2026-11-02")
        expect(currency).to_have_value("EUR")
        assert (book.totals.table("Totals"), page.url) == (totals, link)

    book.open("about:blank").open(
        f"{live.url}/#market.valuation_date=2026-12-17&book.example=yes&view=book"
    )
    expect(page.locator("#book-is-made-up")).to_be_visible()
    expect(book.totals.root).not_to_have_attribute("data-state", "pending")
    expect(file_names(book).nth(1)).to_have_text("quotes.csv")
    expect(date).to_have_value("2026-12-17")

    book.open("about:blank").open(f"{live.url}/#view=book")  # with no date, so the file gives it
    expect(date).to_have_value("2026-11-03")


def test_the_tab_keeps_the_latest_book_whole_or_not_at_all(book):
    page, note = book.page, book.page.locator("#kept-files")
    book.drop({"old trades.csv": TRADES, "history.csv": QUOTES})
    book.totals.press("Remove history")
    book.drop({"new trades.csv": TRADES})
    workbook = {"name": "members.xlsx", "mimeType": "application/zip", "buffer": EVERY_BYTE}
    page.locator(".slot[aria-label=Members] input[type=file]").set_input_files(workbook)
    kept(book, "members.xlsx")
    page.reload()
    expect(file_names(book)).to_have_text(["new trades.csv", "members.xlsx"])
    assert bytes(page.evaluate(_MEMBERS)) == EVERY_BYTE

    book.drop({"huge trades.csv": "x" * 4_500_000})
    expect(note).to_contain_text("too large for this tab to keep")
    page.reload()
    expect(note).to_contain_text("none came back")
    expect(file_names(book)).to_have_count(0)
