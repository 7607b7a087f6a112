from django.urls import path

from coordination.parties.views import account, language, letterhead, login, settings, single_sign_on, users

app_name = "parties"
urlpatterns = [
    path("login/", login.login, name="login"),
    path("login/code/", login.login_code, name="login-code"),
    path("login/password/<int:pk>/<slug:token>/", login.choose_password, name="choose-password"),
    path("login/sso/", single_sign_on.begin, name="sso"),
    path("login/sso/callback/", single_sign_on.finish, name="sso-callback"),
    path("logout/", login.logout, name="logout"),
    path("language/", language.choose, name="language"),
    path("account/", account.account, name="account"),
    path("account/details/", account.details, name="details"),
    path("account/password/", account.password, name="password"),
    path("account/codes/", account.codes_on, name="codes-on"),
    path("account/codes/remove/", account.codes_off, name="codes-off"),
    path("settings/parties/", settings.parties, name="settings"),
    path("settings/parties/<slug:code>/", settings.party, name="party"),
    path("settings/letterhead/", letterhead.page, name="letterhead"),
    path("settings/letterhead/sample/", letterhead.sample, name="sample-letter"),
    path("settings/approval/", settings.approval, name="approval"),
    path("settings/log/", settings.log, name="log"),
    path("settings/users/", users.users, name="users"),
    path("settings/users/add/", users.add, name="add-user"),
    path("settings/users/codes/", users.require_codes, name="require-codes"),
    path("settings/users/sso/", single_sign_on.require, name="require-sso"),
    path("settings/users/<int:pk>/unbind/", single_sign_on.unbind, name="unbind"),
    path("settings/users/<int:pk>/", users.user, name="user"),
    path("settings/users/<int:pk>/link/", users.link, name="password-link"),
    path("settings/users/<int:pk>/unlock/", users.unlock, name="unlock"),
    path("settings/users/<int:pk>/remove-codes/", users.remove_codes, name="remove-codes"),
]
