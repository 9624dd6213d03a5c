from decimal import Decimal
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.browser.console import card, press


def test_markup_shows_as_text_and_numbers_keep_their_digits(console):
    id, name, key, reason = (f"<img src=x onerror=alert({n})>" for n in range(4))
    numbers = {"big": 12345678901234567890123, "long": Decimal("0.12345678901234567890123")}
    console.define_merge()
    console.put("crm", {"_id": id, "name": name, "email": key, key: 1} | numbers)
    console.put("shop", {"_id": "s1", "email": key}, {"_id": "s2"})
    decision = console.decide(f"crm:{id}", "SAME", "shop:s2", reason)

    page = console.open()
    for view, texts in {
        "": [id, reason],
        f"entity?merge=people&id={quote(id)}": [id, name, key, reason, *numbers.values()],
        "entities": [id, name, key],
        f"source?dataset=crm&id={quote(id)}": [id, name, key, reason, *numbers.values()],
        "audit": [id, reason],
        "health": [id, key],
        "dataset?name=crm": [id, name, key, *numbers.values()],
        f"decision?id={decision}": [id, reason],
    }.items():
        page.goto(f"/#/{view}")
        page.reload()
        for text in texts:
            expect(page.locator("main")).to_contain_text(str(text))
        expect(page.locator("main img")).to_have_count(0)


def test_an_entity_of_5000_members_is_drawn_a_part_at_a_time(console):
    console.define_merge()
    console.put("crm", *({"_id": f"c{n:04}", "email": "x", "name": f"n{n}"} for n in range(5000)))
    page = console.open("entity?merge=people&id=c4999")
    members = card(page, "Members")
    expect(members).to_contain_text("1–12 of 5,000")
    expect(page.get_by_text("300 of 5,000 members are drawn")).to_be_visible()
    assert page.locator("main *").count() < 3000

    members.get_by_role("link", name="Next").click()
    expect(members).to_contain_text("13–24 of 5,000")
    members.get_by_role("button", name="Explain").first.click()
    expect(page.get_by_role("dialog").locator(".list")).to_contain_text("crm c0012")


def test_a_member_is_split_off_after_a_preview(console):
    console.define_merge()
    console.put("crm", *({"_id": f"c{n}", "email": "x"} for n in range(3)))
    page = console.open("entity?merge=people&id=c0")
    page.get_by_label("Tick crm c2").check()
    press(page, "Split off the ticked…")
    expect(page.get_by_role("dialog")).to_contain_text("c2 1 member")
    assert console.decisions() == []

    press(page, "Split")
    expect(card(page, "History")).to_contain_text("Split intoc2")
    expect(card(page, "Blocked joins")).to_contain_text("crm c2")


def test_a_definition_is_applied_only_as_it_was_previewed(console):
    console.define_merge()
    console.put("crm", {"_id": "c1", "email": "x"}, {"_id": "c2", "email": "x"})
    page = console.open("merge")
    text, apply = page.get_by_role("textbox", name="JSON"), page.get_by_role("button", name="Apply")
    text.fill('{"datasets": ["crm"], "identity": "first"}')
    press(page, "Preview")
    expect(card(page, "Effect")).to_contain_text("1 added1 changed0 replaced2 entities in all")

    text.fill('{"datasets": ["crm"], "colour": "red"}')
    expect(apply).to_be_disabled()
    expect(page.get_by_role("alert")).to_contain_text("colour")

    text.fill("datasets: [crm]")
    apply.click()
    expect(page.get_by_role("link", name="2 entities")).to_be_visible()


@pytest.fixture
def switchboard(console, mergelog):
    """150 strangers who gave one phone number, and two rows of one person."""
    fields = {"name": {"kind": "name"}, "phone": {"kind": "phone"}, "town": {}}
    definition = {"datasets": ["crm"], "fields": fields, "keys": ["phone"], "max_holders": 500}
    mergelog.define("merge", "people", definition)
    console.put(
        "crm",
        *({"_id": n, "name": f"Caller {n}", "phone": "(555) 010-0000"} for n in range(150)),
        {"_id": "a", "name": "Piet Møllebakk", "phone": "555 0142", "town": "Velby"},
        {"_id": "b", "name": "P. Mollebakk", "phone": "555-0142", "town": "Lowick"},
        {"_id": "c", "name": "Piet Mollebak"},
    )
    return console


def test_an_over_merge_is_found_read_and_mended(switchboard):
    page = switchboard.open("entities")
    page.get_by_role("link", name="Members").click()
    expect(page.locator("tbody td:nth-child(2)")).to_have_text(["150", "2", "1"])
    page.get_by_label("Members from").fill("100")
    press(page, "Search")
    card(page, "1 entity").get_by_role("link", name="Caller 0").click()
    expect(page.get_by_role("img", name="5550100000 joins 150 members")).to_be_visible()
    expect(page.locator(".dot.member")).to_have_count(150)

    page.keyboard.type("gh")
    card(page, "Values that join the most").get_by_role("button").first.click()
    expect(page.get_by_role("dialog")).to_contain_text("152 entities in all")
    page.keyboard.press("Enter")
    expect(card(page, "Sizes")).to_contain_text("152 entities2 in the largest")


def test_a_value_is_pinned_and_another_entity_merged_from_the_grid(switchboard):
    page = switchboard.open("entity?merge=people&id=a")
    expect(page.get_by_role("heading", level=1)).to_have_text("Piet Møllebakk")
    expect(page.locator(".wins .cell")).to_have_text(["Piet Møllebakk", "555 0142", "Velby"])

    press(page, "Pin town…")
    page.get_by_label("Lowick").check()
    press(page, "Pin")
    expect(page.locator("tr.merged")).to_contain_text("Lowickpinned")
    press(page, "Unpin town…")
    press(page, "Unpin")
    expect(page.locator("tr.merged")).to_contain_text("Velby")

    press(page, "Merge with another…")
    page.get_by_label("Find it").fill("mollebak piet")
    page.keyboard.press("Enter")
    press(page, "Merge with Piet Mollebak…")
    press(page, "Decide")
    expect(page.locator(".heading")).to_contain_text("3 members")

    press(page, "Split by a value…")
    page.get_by_label("Field or key").select_option("town")
    press(page, "Preview")
    press(page, "Split")
    expect(page.locator(".heading")).to_contain_text("2 members")


def test_a_split_that_would_feed_another_entity_is_not_offered_and_is_warned_of(console, mergelog):
    """The desk's phone is held by two firms, which `unique` keeps apart, and by three strangers."""
    fields = {"vat": {}, "phone": {}}
    mergelog.define(
        "merge",
        "people",
        {"datasets": ["crm"], "fields": fields, "keys": ["vat", "phone"], "unique": ["vat"]},
    )
    rows = [
        {"vat": "a", "phone": "desk"},
        {"vat": "a"},
        {"vat": "b", "phone": "desk"},
        *[{"phone": "desk"}] * 3,
    ]
    console.put("crm", *({"_id": n} | row for n, row in enumerate(rows)))
    page = console.open("entity?merge=people&id=0")

    expect(card(page, "Weakest link").get_by_role("button")).to_have_text(["Ignore this phone…"])
    card(page, "Evidence").locator(".spread", has_text="crm 3").get_by_role("button").click()
    expect(page.get_by_role("dialog")).to_contain_text("This also joins members that are apart now")
    page.goto("/#/health")
    expect(card(page, "Problems").locator(".spread")).to_have_count(1)
