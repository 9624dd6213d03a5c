import json

from playwright.sync_api import expect

from tests.browser.console import card, press
from tests.browser.views import views_of


def test_every_view_opens_from_its_address_and_fits_a_phone(demo):
    page = demo.open()
    page.set_viewport_size({"width": 375, "height": 800})
    for view, text in views_of(demo.server.address).values():
        page.goto(f"/#/{view}")
        page.reload()
        expect(page.locator("main")).to_contain_text(text)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, view


def test_a_pair_has_a_map_and_date_ranges(demo):
    page = demo.open("review?matcher=disaster")
    for figure in (".map", ".periods"):
        expect(page.locator(f"{figure} .shape")).to_have_count(2)
    expect(page.locator(".map .scale")).to_contain_text("m")


def test_an_entity_is_found_by_a_field(demo):
    page = demo.open("entities?merge=customers")
    expect(card(page, "39 entities")).to_be_visible()
    page.keyboard.type("/cycles oxl\n")
    card(page, "1 entity").locator("tbody").get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Fernwick Bakery")


def test_the_wrong_merge_leads_to_its_weakest_link(demo):
    page = demo.open("health?merge=customers")
    card(page, "Largest entities").get_by_role("link").first.click()
    expect(card(page, "Weakest link")).to_contain_text("accountants.example.org (email)")
    press(page, "Split here…")
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("cell")).to_have_text(
        [
            "customers",
            "Fernwick Bakery 6 members",
            "Fernwick Bakery 3 membersOxlade Cycles 3 members",
        ]
    )
    expect(dialog).not_to_contain_text("blocked_join")


def test_a_record_gives_a_fields_history_and_its_package(demo):
    page = demo.open("record?collection=procurement&ocid=ocds-demo01-2025-001")
    page.get_by_role("link", name="awards.A-001-1.status").click()
    expect(card(page, "Field history")).to_contain_text("2025-001-award")
    with page.expect_download() as download:
        press(page, "Download package")
    [record] = json.loads(download.value.path().read_text())["records"]
    assert (record["ocid"], len(record["releases"])) == ("ocds-demo01-2025-001", 5)


def test_a_model_without_its_directive_shows_ambiguous_paths(demo):
    page = demo.open("model?name=school")
    expect(page.locator(".edge.merged-away")).to_have_count(2)
    expect(page.locator(".edge.ambiguous")).to_have_count(0)
    text = page.get_by_label("The file's text")
    text.fill(text.input_value().replace("merge Term.School with Course.School", ""))
    press(page, "Check")
    expect(page.locator(".edge-label.ambiguous", has_text="Term")).to_be_visible()
    expect(page.get_by_role("button", name="Apply")).to_be_disabled()


def test_the_log_is_filtered_and_links_to_what_changed(demo):
    page = demo.open("audit")
    rows = page.locator("tbody tr")
    page.get_by_label("Subject").select_option("source")
    page.locator("[name=name]").fill("nifc")
    page.locator("[name=id]").fill("nifc-106")
    page.get_by_label("Type").select_option("decision")
    press(page, "Filter")
    expect(rows).to_have_count(2)

    for label, excluding in {"Actor": "nobody", "Until": "2001-01-01T00:00"}.items():
        page.get_by_label(label).fill(excluding)
        press(page, "Filter")
        expect(page.get_by_text("None meets all of these filters")).to_be_visible()
        page.go_back()
        expect(rows).to_have_count(2)
    rows.get_by_role("link", name="#").first.click()
    expect(card(page, "Verdict")).to_contain_text("different reviewer-2")
