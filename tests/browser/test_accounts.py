from playwright.sync_api import expect

from projects.accounts.invitations import find_invitation
from projects.accounts.keys import user_for_key
from projects.accounts.setup import setup_path
from projects.models import Event, Pool, User
from tests.support import PASSWORD
from tests.support.browser import PHONE, assert_accessible, assert_fits_a_phone, sign_in
from tests.support.reading import link_in


def type_in(page, *values):
    """By keyboard alone, from the field that has the focus when the page opens."""
    expect(page.locator("input:focus")).to_be_visible()
    page.keyboard.press("ControlOrMeta+a")
    for value in values:
        page.keyboard.type(value)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")


def test_the_first_admin_invites_someone_and_later_shuts_them_out(page, open_page, live_server):
    Pool.objects.create(name="Fitters").units.create(name="Dee")
    page.goto(setup_path())
    type_in(page, "boss", "", PASSWORD, PASSWORD)
    page.get_by_role("link", name="Logins").click()
    page.get_by_role("link", name="Invite someone").click()
    assert_accessible(page)
    page.get_by_label("Person").select_option(label="Dee")
    page.get_by_role("button", name="Invite").click()
    link = page.get_by_label("Link").input_value()
    page.get_by_role("link", name="Logins").first.click()
    expect(page.get_by_role("button", name="Withdraw")).to_be_visible()
    assert_accessible(page)

    phone = open_page(live_server.url, viewport=PHONE)
    phone.goto(link)
    assert_accessible(phone)
    assert_fits_a_phone(phone)
    type_in(phone, "dee", "dee@example.com", PASSWORD, PASSWORD)
    expect(phone.get_by_role("heading", name="My schedule")).to_be_visible()

    page.reload()
    page.get_by_role("link", name="dee", exact=True).click()
    assert_accessible(page)
    page.get_by_label("Active").uncheck()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("deactivated")).to_be_visible()
    phone.reload()
    expect(phone.get_by_role("heading", name="Sign in")).to_be_visible()

    page.get_by_role("link", name="History").click()
    page.get_by_label("Text").fill("deactivated")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(1)
    assert_accessible(page)


def test_someone_locked_out_resets_their_password(open_page, live_server, employee, mailoutbox):
    phone = open_page(live_server.url, viewport=PHONE, refusals=(429,))
    phone.goto("/")
    assert_accessible(phone)
    for _ in range(5):
        with phone.expect_navigation():
            type_in(phone, "employee", "wrong")
    expect(phone.get_by_role("heading", name="Too many tries")).to_be_visible()
    assert_accessible(phone)
    phone.get_by_role("link", name="Reset my password").click()
    type_in(phone, "employee@example.com")
    expect(phone.get_by_role("status")).to_contain_text("on its way")
    phone.goto(link_in(mailoutbox[0].body))
    assert_accessible(phone)
    assert_fits_a_phone(phone)
    type_in(phone, "staple-battery-7", "staple-battery-7")
    expect(phone.get_by_role("status")).to_contain_text("Your new password is set")


def test_mail_password_and_keys_on_a_phone(open_page, live_server, employee):
    phone = open_page(live_server.url, viewport=PHONE)
    sign_in(phone, employee)
    phone.goto("/account/")
    assert_accessible(phone)
    phone.get_by_label("E-mail me when my schedule changes").uncheck()
    phone.get_by_role("button", name="Save").click()
    expect(phone.get_by_role("status")).to_contain_text("saved")
    assert not User.objects.get().wants_mail

    phone.get_by_role("link", name="Password").click()
    type_in(phone, PASSWORD, "staple-battery-7", "staple-battery-7")
    expect(phone.get_by_role("status")).to_contain_text("Your password is changed")

    phone.get_by_role("link", name="API keys").click()
    phone.get_by_role("button", name="Make a key").click()
    key = phone.get_by_label("Your new key").input_value()
    assert user_for_key(key) == employee
    assert_accessible(phone)
    assert_fits_a_phone(phone)
    phone.get_by_role("button", name="Revoke").click()
    phone.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(phone.get_by_text("There are no keys")).to_be_visible()
    assert user_for_key(key) is None

    phone.get_by_role("button", name="Sign out").click()
    expect(phone.get_by_role("heading", name="Sign in")).to_be_visible()


def test_reloading_a_page_with_a_secret_shows_the_same_and_makes_no_other(page, admin, employee, mailoutbox):
    sign_in(page, admin)
    page.goto("/invitations/new/")
    page.get_by_label("E-mail").fill("new@example.com")
    for address, button in (
        (None, "Invite"),
        ("/account/keys/", "Make a key"),
        (f"/logins/{employee.pk}/", "Make a password link"),
    ):
        if address:
            page.goto(address)
        page.get_by_role("button", name=button).click()
        secret, lines = page.locator("#secret").input_value(), Event.objects.count()
        page.reload()
        expect(page.locator("#secret")).to_have_value(secret)
        assert Event.objects.count() == lines
    assert len(mailoutbox) == 1
    assert find_invitation(link_in(mailoutbox[0].body).split("/")[2])


def test_a_double_tap_on_create_my_login_sends_the_form_once(page):
    page.goto(setup_path())
    for name, text in {"username": "boss", "password1": PASSWORD, "password2": PASSWORD}.items():
        page.locator(f"[name={name}]").fill(text)
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))
    page.get_by_role("button", name="Create my login").evaluate(
        "button => { button.click(); setTimeout(() => button.click(), 5); }"
    )
    expect(page.get_by_text("Your username is boss.")).to_have_count(1)
    assert len(posts) == 1
