from django.contrib.auth import get_user_model

PASSWORD = "a long test password"


def make_user(party, role, **fields):
    name = fields.pop("username", f"{party.code.lower()}-{role}")
    user = get_user_model()(
        username=name, party=party, role=role, **({"email": f"{name}@{party.code.lower()}.example"} | fields)
    )
    user.set_password(PASSWORD)
    user.save()
    return user
