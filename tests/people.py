from coordination.parties.models import User

PASSWORD = "a long test password"


def make_user(party, role, **fields):
    name = fields.pop("username", f"{party.code.lower()}-{role}")
    user = User(
        username=name, party=party, role=role, **({"email": f"{name}@{party.code.lower()}.example"} | fields)
    )
    user.set_password(PASSWORD)
    user.save()
    return user
