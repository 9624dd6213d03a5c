import pytest
from playwright.sync_api import expect

from tests.browser.console import BY_EMAIL, card, press


@pytest.fixture
def guarded(console, mergelog):
    """A console whose server has a pair to review, and whose tests make tokens."""
    mergelog.define("merge", "people", BY_EMAIL)
    console.put("crm", {"_id": "c1", "email": "x"}, {"_id": "c2", "email": "x"})
    console.put("shop", {"_id": "s1"})
    mergelog.load("candidates", "names", [{"id1": "c1", "id2": "s1", "confidence": 0.9}])
    yield console
    # The browser itself logs each request that was asked for a token.
    console.errors[:] = [error for error in console.errors if "status of 401" not in error]


def new_token(mergelog, role):
    return mergelog("token", "create", f"the-{role}", "--role", role).lines[0]["token"]


def sign_in(page, token):
    page.get_by_label("Token").fill(token)
    press(page, "Sign in")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True).first


def test_a_reviewer_signs_in_decides_and_is_sent_back_when_revoked(guarded, mergelog):
    page = guarded.open("review")
    expect(page.get_by_label("Your name")).to_be_visible()
    token = new_token(mergelog, "reviewer")
    for wrong in ("not a tökén…", "wrong"):
        page.reload()
        sign_in(page, wrong)
        expect(page.get_by_role("alert")).to_contain_text("That token is wrong")

    sign_in(page, token)
    expect(page.get_by_role("group", name="Signed in")).to_contain_text("the-reviewer")
    expect(page.get_by_label("Your name")).to_have_count(0)
    page.reload()
    expect(card(page, "The pair")).to_contain_text("shop s1")
    assert token not in page.url + page.evaluate("JSON.stringify(localStorage)")
    press(page, "Same")
    expect(page.get_by_text("Nothing to review")).to_be_visible()
    page.goto("/#/entity?merge=people&id=c1")
    expect(card(page, "Evidence")).to_contain_text("the-reviewer")
    expect(button(page, "Revoke…")).to_be_enabled()
    expect(page.locator(".connection")).to_have_text("Live")

    mergelog("token", "revoke", "the-reviewer")
    expect(page.get_by_role("note")).to_contain_text("expired or been revoked")
    expect(card(page, "Evidence")).to_have_count(0)
    assert page.evaluate("sessionStorage.length") == 0


def test_a_reader_is_told_what_needs_a_higher_role_and_signs_out(guarded, mergelog):
    reader, admin = new_token(mergelog, "reader"), new_token(mergelog, "admin")
    page = guarded.open("review")
    sign_in(page, reader)
    expect(page.locator(".identity .badge")).to_have_text("reader")
    expect(card(page, "The pair")).to_contain_text("shop s1")
    expect(page.get_by_role("note")).to_contain_text("Deciding needs the reviewer role")
    expect(button(page, "Same")).to_be_disabled()

    page.goto("/#/entity?merge=people&id=c1")
    expect(button(page, "Split by a value…")).to_be_disabled()
    expect(button(page, "Split by a value…")).to_have_accessible_description(
        "Splitting needs the reviewer role, and yours is reader."
    )

    page.goto("/#/merge?name=people")
    expect(page.get_by_role("note")).to_contain_text("Applying needs the admin role")
    press(page, "Preview")
    expect(card(page, "Effect")).to_contain_text("in all")
    expect(button(page, "Apply")).to_be_disabled()

    press(page, "Sign out")
    expect(page.get_by_label("Token")).to_be_visible()
    assert page.evaluate("sessionStorage.length") == 0
    sign_in(page, admin)
    press(page, "Preview")
    expect(button(page, "Apply")).to_be_enabled()
