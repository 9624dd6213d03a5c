"""From files to a table, with no terminal."""

import csv

from playwright.sync_api import expect

from tests.browser.console import card, press, violations
from tests.command_line import EXAMPLES

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer}));
}"""


def drop(page, name, text):
    expect(page.get_by_text("Drop files here")).to_be_visible()
    page.evaluate(DROP, [name, text])
    return card(page, name)


def test_two_files_become_one_table(console):
    page = console.open()
    page.locator("[type=file]").set_input_files(
        [EXAMPLES / f"club/{name}.csv" for name in ("members", "tickets")]
    )
    expect(card(page, "members.csv").get_by_label("Id column").first).to_have_value("Member No")
    expect(page.get_by_text("Loading it would give")).to_have_count(2)
    assert console.ask("{ status { position } }")["status"]["position"] == 0
    assert violations(page) == []
    press(page, "Load 2 files")
    press(page, "Suggest a merge")

    rows, text = card(page, "Some of the rows that it gives"), page.get_by_label("Definition as")
    expect(rows).to_contain_text("email")
    text.fill(
        text.input_value().replace("\nfields:", "\nfields:\n  nick: {from: {members: Member No}}")
    )
    expect(rows).to_contain_text("nick")
    press(page, "Apply")
    press(page, "Start a matcher")
    expect(page.get_by_text("It is up to date")).to_be_visible()
    page.get_by_role("link", name="See the result").click()
    with page.expect_download() as download:
        press(page, "Download")

    table = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    [merge] = console.ask("{ merges { entityCount } }")["merges"]
    assert len(table) == merge["entityCount"] > 0
    assert "nick" in table[0]


def test_a_wrong_file_says_why_and_its_load_is_undone(console):
    console.put("shops", {"_id": "1", "name": "Quill"})
    page = console.open("import?dataset=shops")
    expect(drop(page, "notes.txt", "just words").get_by_role("alert")).to_contain_text(
        "neither JSON nor a table"
    )

    file = drop(page, "<b>.csv", "town,no,name\nVelby,1,Mill\nVelby,2,Ash\nx,3,y,z\n")
    expect(file).to_contain_text("2 stored, 1 rejected")
    expect(file.get_by_role("alert")).to_contain_text("<b>.csv, line 4")
    file.get_by_label("Id column").first.select_option("town")
    expect(file).to_contain_text("1 stored, 1 repeated")
    file.get_by_label("Id column").first.select_option("no")
    expect(file).to_contain_text("2 stored")
    press(page, "Load 1 file")
    expect(file).to_contain_text("Loaded into shops")

    page.goto("/#/audit")
    expect(page.locator("tbody tr")).to_have_count(2)
    page.get_by_role("link", name="2–3").click()
    expect(page.locator("tbody")).to_contain_text("shops 2")
    page.keyboard.type("gd")
    expect(card(page, "2 rows")).to_contain_text("Mill")
    press(page, "Undo load 3…")
    expect(page.get_by_role("dialog")).to_contain_text("It would take back 2 changes")
    press(page, "Undo")
    expect(card(page, "1 row")).to_contain_text("Quill")
