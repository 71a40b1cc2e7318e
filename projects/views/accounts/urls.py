from django.urls import path

from projects.views.accounts import account, history, inviting, joining, logins, passwords, sign_on, signing_in

urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sso/", sign_on.start, name="sso"),
    path("sso/callback/", sign_on.callback, name="sso-callback"),
    path("sign-out/", sign_on.sign_out, name="sign-out"),
    path("setup/<slug:token>/", joining.join, name="setup"),
    path("join/<slug:token>/", joining.join, name="join"),
    path("password/", passwords.forgotten, name="password-forgotten"),
    path("password/<slug:uidb64>/<slug:token>/", passwords.choose, name="password-choose"),
    path("account/", account.account, name="account"),
    path("account/e-mail/", account.email_link, name="email-link"),
    path("account/e-mail/<str:token>/", account.verify_email, name="email-verify"),
    path("account/password/", passwords.change, name="password-change"),
    path("account/keys/", account.api_keys, name="api-keys"),
    path("account/keys/<int:pk>/revoke/", account.revoke_key, name="api-key-revoke"),
    path("logins/", logins.logins, name="logins"),
    path("logins/roles/", logins.roles, name="roles"),
    path("logins/<int:pk>/", logins.login, name="login"),
    path("logins/<int:pk>/delete/", logins.delete, name="login-delete"),
    path("logins/<int:pk>/password-link/", logins.password_link, name="login-password-link"),
    path("logins/<int:pk>/unlock/", logins.unlock, name="login-unlock"),
    path("invitations/new/", inviting.invite, name="invite"),
    path("invitations/<int:pk>/", inviting.invited, name="invitation"),
    path("invitations/<int:pk>/withdraw/", inviting.withdraw, name="invitation-withdraw"),
    path("history/", history.history, name="history"),
]
