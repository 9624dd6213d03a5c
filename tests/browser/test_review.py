from playwright.sync_api import expect

from tests.browser.console import card, press, violations
from tests.people import people


def propose(mergelog, *pairs):
    """The pairs come up in the order given."""
    rows = [
        {"id1": a, "id2": b, "confidence": 0.9 - index / 10} for index, (a, b) in enumerate(pairs)
    ]
    mergelog.load("candidates", "names", rows)


def test_a_merge_is_reviewed_seen_live_explained_revoked_and_revisited(console, mergelog):
    console.define_merge()
    console.put("crm", {"_id": "c1", "name": "Quill Mill", "city": "Kelderby"})
    console.put("shop", {"_id": "s1", "name": "Quill Mill Ltd", "city": "Kelderby"})
    propose(mergelog, ("c1", "s1"))
    entity = console.open("entity?merge=people&id=s1")
    heading = entity.locator(".heading")
    expect(heading).to_contain_text("1 member ")

    review = console.open("review")
    expect(review.locator(".differs th")).to_have_text(["name≠"])
    review.get_by_label("Your name").fill("steward")
    review.get_by_label("Reason").fill("One mill")
    review.keyboard.press("Escape")
    review.keyboard.press("s")
    expect(review.get_by_text("Nothing to review")).to_be_visible()

    expect(heading).to_contain_text("2 members")
    expect(entity.get_by_role("note")).to_contain_text("You asked for s1")
    expect(entity.locator(".edge-label")).to_contain_text("same, by steward")
    expect(entity.locator(".attributed", has_text="Ltd").get_by_role("link")).to_have_text(
        "shop s1"
    )

    press(entity, "Explain")
    chain = entity.get_by_role("dialog", name="Why they are merged")
    expect(chain).to_contain_text("One mill")
    press(chain, "Revoke…")
    revocation = entity.get_by_role("dialog", name="Revoke a decision")
    expect(revocation.get_by_role("cell")).to_have_text(
        ["people", "c1 2 members", "c1 1 members1 1 member"]
    )
    assert console.decisions() == [("c1", "SAME", "ACTIVE")]
    press(revocation, "Revoke")
    expect(heading).to_contain_text("1 member ")
    expect(card(review, "The pair")).to_contain_text("Quill Mill Ltd")

    entity.keyboard.press("[")
    expect(heading).to_contain_text("2 members")
    entity.reload()
    expect(card(entity, "Evidence")).to_contain_text("One mill")
    expect(entity.get_by_role("button", name="Revoke…")).to_have_count(0)
    press(entity, "Go to…")
    entity.get_by_label("Time", exact=True).fill("2001-01-01T00:00")
    entity.keyboard.press("Enter")
    expect(entity.get_by_text("It did not exist at this moment")).to_be_visible()


def test_keys_decide_skip_and_undo_and_a_reload_keeps_the_pair(console, mergelog):
    console.put("crm", *({"_id": f"c{n}"} for n in range(4)))
    console.put("shop", *({"_id": f"s{n}"} for n in range(4)))
    propose(mergelog, *((f"c{n}", f"s{n}") for n in range(4)))
    page = console.open("review")
    pair = card(page, "The pair")
    expect(pair).to_contain_text("crm c0")
    page.reload()
    expect(pair).to_contain_text("crm c0")

    for key, shown in [("d", "c1"), ("n", "c2"), ("u", "c1"), ("u", "c0")]:
        page.keyboard.press(key)
        expect(pair).to_contain_text(f"crm {shown}")
    assert console.decisions() == [("c0", "DIFFERENT", "REVOKED")]


def test_joining_two_large_entities_needs_a_second_word(console, mergelog):
    console.define_merge()
    console.put("crm", *({"_id": f"c{n}", "email": "one"} for n in range(6)))
    console.put("shop", *({"_id": f"s{n}", "email": "other"} for n in range(7)))
    propose(mergelog, ("c0", "s0"))
    page = console.open("review")
    expect(page.get_by_role("note")).to_contain_text("two large entities in people, of 6 and 7")

    page.keyboard.press("s")
    expect(page.get_by_role("dialog")).to_contain_text("13 members")
    assert console.decisions() == []
    press(page, "Join them")
    expect(page.get_by_text("Nothing to review")).to_be_visible()
    assert console.decisions() == [("c0", "SAME", "ACTIVE")]


def test_a_disagreement_is_settled(console, mergelog):
    console.put("crm", {"_id": "c1", "name": "Quill"}, {"_id": "c2", "name": "Quilt"})
    pair = {"event_id1": "c1", "event_id2": "c2", "approved_at": "2025-01-01T00:00:00Z"}
    words = [pair | {"approved": n == 1, "approved_by": f"reviewer-{n}"} for n in (1, 2)]
    mergelog.load("decisions", None, words)
    page = console.open("disagreements")
    expect(page.locator(".differs td")).to_have_text(["Quill", "Quilt"])
    press(page, "Same…")
    press(page, "Decide")
    expect(page.get_by_text("No disagreements")).to_be_visible()
    assert console.decisions()[-1] == ("c1", "SAME", "ACTIVE")


def test_rows_are_the_merges_fields_with_differing_characters_marked(console, mergelog):
    name = {"kind": "name", "from": {"crm": ["First", "Last"], "shop": "buyer"}}
    phone = {"kind": "phone", "from": {"crm": "Phone No.", "shop": "tel"}}
    fields = {"name": name, "phone": phone}
    mergelog.define("merge", "people", {"datasets": ["crm", "shop"], "fields": fields})
    console.put("crm", {"_id": "c1", "First": "Greta", "Last": "Ash", "Phone No.": "(555) 0142"})
    console.put("shop", {"_id": "s1", "buyer": "ASH, GRTA", "tel": "555.0142", "basket": 3})
    row = {"id1": "c1", "id2": "s1", "confidence": 0.9, "bf_phone": 20, "bf_name": 0.5}
    mergelog.load("candidates", "names", [row])
    page = console.open("review")

    pair = card(page, "The pair")
    expect(pair).to_contain_text("Agrees in 1, differs in 1")
    expect(pair.locator("mark")).to_have_text(["e"])
    expect(pair.get_by_text("basket")).to_be_hidden()
    pair.get_by_text("1 other column").click()
    expect(pair.get_by_text("basket")).to_be_visible()
    expect(card(page, "Confidence")).to_contain_text("+3.0")
    expect(card(page, "Confidence")).to_contain_text("−0.7")
    bar = page.locator(".verdicts").bounding_box()
    assert bar["y"] + bar["height"] <= pair.bounding_box()["y"]


def test_a_range_of_confidence_is_decided_at_once_and_undone(console, mergelog):
    console.put("crm", *({"_id": f"c{n}"} for n in range(4)))
    console.put("shop", *({"_id": f"s{n}"} for n in range(4)))
    propose(mergelog, *((f"c{n}", f"s{n}") for n in range(4)))
    page = console.open("pairs")
    page.get_by_role("link", name="80 to 85%: 1 to review").click()
    expect(card(page, "1 pair")).to_contain_text("crm c1")
    page.get_by_label("Below %").fill("")
    press(page, "Filter")
    page.get_by_label("All 2 that meet the filters").check()
    press(page, "Same…")
    press(page, "Decide")
    expect(page.get_by_text("None meets these filters")).to_be_visible()
    assert console.decisions() == [("c0", "SAME", "ACTIVE"), ("c1", "SAME", "ACTIVE")]

    page.keyboard.type("ga")
    page.locator("tbody tr", has_text="decisions").get_by_role("button").click()
    press(page, "Undo")
    expect(page.get_by_text("The load is undone")).to_be_visible()
    assert {state for *_, state in console.decisions()} == {"REVOKED"}


def test_a_matcher_is_defined_taught_edited_and_retired(console, mergelog):
    mergelog.define("merge", "people", {"datasets": ["crm"]})
    console.put("crm", *people(150))
    page = console.open("matcher")
    page.get_by_label("Name", exact=True).fill("alike")
    press(page, "Apply")
    expect(card(page, "State")).to_be_visible()
    mergelog("match", "alike")

    page.goto("/#/teach?matcher=alike")
    expect(card(page, "Confidence")).to_contain_text("Before comparing")
    page.keyboard.press("s")
    press(page, "Learn now")
    learned = card(page, "What your answers changed").locator("tr", has_text="learned from")
    expect(learned.locator(".figure")).to_have_text(["0", "1"])
    assert violations(page) == []

    page.get_by_role("link", name="Edit the matcher").click()
    text = page.get_by_label("Definition as")
    text.fill("merge: people\nrule: learned\nthreshold: 2")
    press(page, "Apply")
    expect(page.get_by_role("alert")).to_contain_text("threshold")
    text.fill(text.input_value().replace("2", "0.9"))
    press(page, "Apply")
    expect(card(page, "State")).to_contain_text("It approves from 90%")
    press(page, "Retire…")
    press(page, "Retire")
    expect(card(page, "State")).to_contain_text("It has no rule at present")
