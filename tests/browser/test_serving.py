import httpx
from playwright.sync_api import expect

from tests.browser.console import card


def test_files_come_under_a_strict_policy(demo):
    for path in ("/", "/console/main.js"):
        headers = httpx.get(demo.server.address + path).raise_for_status().headers
        assert "default-src 'none'" in headers["content-security-policy"]
        assert "unsafe" not in headers["content-security-policy"]
        assert headers["x-content-type-options"] == "nosniff"
    assert httpx.get(f"{demo.server.address}/console/%2e%2e/settings.py").status_code == 404


def test_an_empty_installation_opens_on_the_way_in(console):
    page = console.open()
    main = page.locator("main")
    expect(main).to_contain_text("Drop files here")
    for key, text in {
        "r": "Nothing to review",
        "e": "There is no merge yet",
        "h": "Make one from some files",
        "d": "There is no dataset yet",
        "t": "A matcher finds pairs",
        "c": "There is no collection yet",
        "m": "Preview the definition",
        "l": "There is no model yet",
        "a": "Nothing has been stored yet",
    }.items():
        page.keyboard.type(f"g{key}")
        expect(main).to_contain_text(text)

    page.goto("/#/entities?merge=absent")
    expect(page.get_by_role("alert")).to_contain_text("absent")


def test_it_catches_up_after_a_restart(console, mergelog):
    console.put("crm", {"_id": "before"})
    page = console.open()
    connection = page.locator(".connection")
    expect(connection).to_have_text("Live")
    port = httpx.URL(console.server.address).port
    console.server.stop()
    expect(connection).to_have_text("Reconnecting")

    mergelog.load("entities", "crm", [{"_id": "while-away"}])
    console.server = mergelog.start("serve", "--port", port)
    expect(card(page, "Latest events")).to_contain_text("while-away")
    expect(connection).to_have_text("Live")
    console.put("crm", {"_id": "afterwards"})
    expect(card(page, "Latest events")).to_contain_text("afterwards")
    # The browser itself logs each attempt that found no server.
    console.errors[:] = [error for error in console.errors if "net::ERR_" not in error]
