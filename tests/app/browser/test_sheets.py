"""Tables of quotes, used as a spreadsheet is."""

from playwright.sync_api import expect


def quotes(calculator):
    return [tuple(quote.values()) for quote in calculator.curve.request["credit"]["quotes"]]


def test_a_pasted_column_fills_down_and_a_pasted_table_replaces_the_quotes(calculator):
    curve = calculator.curve
    calculator.paste(curve.control("Level", "Quote 4"), "120\r\n140\r\n155\r\n")
    assert quotes(calculator)[2:] == [("3Y", 80), ("5Y", 120), ("7Y", 140), ("10Y", 155)]

    first = curve.control("Tenor or date", "Quote 1")
    calculator.paste(first, "Tenor\tSpread\n2Y\t50\n5Y\t90\n")
    assert quotes(calculator) == [("2Y", 50), ("5Y", 90)]
    calculator.paste(first, "1Y\tupfront\t-0.5\t100\n3Y\tQuoted\t300\t500\n5Y\tPar\t320\t")
    assert quotes(calculator) == [("1Y", -0.5, 100), ("3Y", 300, 500), ("5Y", 320)]
    calculator.paste(first, "1Y 30\n5Y 70")
    assert [quote[:2] for quote in quotes(calculator)] == [("1Y", 30), ("5Y", 70)]


def test_a_block_that_does_not_fit_changes_nothing(calculator):
    before, level = quotes(calculator), calculator.curve.control("Level", "Quote 1")
    calculator.paste(level, "50\t60\t70")
    assert "Nothing was pasted" in calculator.curve.error_beside(level)
    first = calculator.curve.control("Tenor or date", "Quote 1")
    calculator.paste(first, "Tenor\tUpfront\n1Y\t2.5%\n3Y\t6%")
    assert "“Upfront” would fill “Level” as “Par, bp”" in calculator.curve.error_beside(first)
    expect(level).to_have_value("45")
    calculator.curve.control("Recovery").fill("0.4")
    assert quotes(calculator) == before


def test_pasted_rates_stay_in_their_currency(calculator):
    calculator.market.root.locator("summary").click()
    calculator.paste(calculator.market.control("Tenor", "Rate 1"), "1Y\t3.71%\n5Y\t3.68%")
    assert calculator.curve.request["discount"]["quotes"] == [
        {"instrument": "ois", "tenor": "1Y", "rate": 0.0371},
        {"instrument": "ois", "tenor": "5Y", "rate": 0.0368},
    ]
    expect(calculator.market.root).to_contain_text("USD 2 quotes · EUR 2.4% flat")


def test_enter_and_the_arrows_move_between_cells(calculator):
    curve, keyboard = calculator.curve, calculator.page.keyboard
    curve.control("Level", "Quote 4").focus()
    for keys, label, row in [
        ("Enter", "Level", 5),
        ("ArrowUp", "Level", 4),
        ("Shift+Enter", "Level", 3),
        ("ArrowLeft", "Quoted as", 3),
        ("ArrowDown", "Quoted as", 4),
        ("ArrowLeft", "Tenor or date", 4),
        ("End ArrowLeft", "Tenor or date", 4),  # inside a text, an arrow moves the caret
        ("End ArrowRight ArrowRight", "Level", 4),
    ]:
        for key in keys.split():
            keyboard.press(key)
        expect(curve.control(label, f"Quote {row}")).to_be_focused()

    keyboard.type("116\n136\n151\n15Y")  # at the end, Enter adds a row
    keyboard.press("ArrowRight")
    keyboard.press("ArrowRight")
    keyboard.type("160\n\n")  # but not under an empty one
    expect(curve.control("Tenor or date", "Quote 8")).to_be_focused()
    assert quotes(calculator)[3:] == [("5Y", 116), ("7Y", 136), ("10Y", 151), ("15Y", 160)]
