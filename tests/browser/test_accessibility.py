import pytest
from playwright.sync_api import expect

from tests.browser.console import card, press, violations
from tests.browser.views import views_of

FOCUSED = "document.activeElement.ariaLabel ?? document.activeElement.innerText"
DIALOGS = {
    "entity?merge=customers&id=crm-1007": ["Pin name…", "Split here…", "Merge with another…"],
    "dataset?name=crm": ["Download…", "Keys"],
}


def test_axe_finds_nothing_in_any_view_or_dialog(demo):
    page, found = demo.open(), {}
    for name, (view, text) in views_of(demo.server.address).items():
        page.goto(f"/#/{view}")
        page.reload()
        expect(page.locator("main")).to_contain_text(text)
        expect(page.locator(".loading")).to_have_count(0)
        found[name] = violations(page)
    for view, buttons in DIALOGS.items():
        page.goto(f"/#/{view}")
        for name in buttons:
            press(page, name)
            expect(page.get_by_role("dialog")).to_be_visible()
            expect(page.locator(".loading")).to_have_count(0)
            found[name] = violations(page)
            page.keyboard.press("Escape")

    lines = [f"{name}: {rule}: {html}" for name, faults in found.items() for rule, html in faults]
    assert not lines, "\n".join(lines)


def tab_to(page, name):
    for _ in range(60):
        page.keyboard.press("Tab")
        if name in page.evaluate(FOCUSED):
            return
    pytest.fail(f"the keyboard does not reach {name}")


def test_an_entity_is_found_and_split_by_keyboard_alone(console):
    console.define_merge()
    console.put("crm", *({"_id": f"c{n}", "email": "x", "name": "Quill"} for n in range(3)))
    page = console.open()
    expect(card(page, "Latest events")).to_be_visible()

    page.keyboard.type("ge")
    expect(card(page, "1 entity")).to_be_visible()
    for name, key, outcome in [
        ("c0", "Enter", card(page, "Members")),
        ("Tick crm c2", "Space", page.get_by_role("checkbox", checked=True)),
        ("Split off the ticked", "Enter", page.get_by_role("cell", name="c2 1 member")),
    ]:
        tab_to(page, name)
        page.keyboard.press(key)
        expect(outcome).to_be_visible()
    page.keyboard.type("Another mill\n")

    expect(page.locator(".heading")).to_contain_text("2 members")
