from typing import Any

from django.db import migrations, models


def mark_unverified(apps: Any, schema_editor: Any) -> None:
    """Marks each address that its owner typed, unless the history or their person shows that it is theirs."""
    database = schema_editor.connection.alias
    users = apps.get_model("projects", "User").objects.using(database)
    lines = apps.get_model("projects", "Event").objects.using(database).filter(kind="account")
    people = apps.get_model("projects", "Unit").objects.using(database)
    for user in users.exclude(email="").exclude(role="admin").exclude(is_superuser=True):
        own, email = lines.filter(user=user), user.email
        was_changed = own.filter(summary__iexact=f"Changed their e-mail to {email}").exists()
        if not was_changed and not own.filter(summary__startswith="Joined (").exists():
            continue
        by_admins = lines.filter(summary__startswith=f"Changed the login {user.username}: ")
        changes = {part for line in by_admins for part in line.summary.partition(": ")[2].split(", ")}
        person = people.filter(user=user, email__iexact=email)
        if not (
            f"e-mail is {email}" in changes
            or own.filter(summary__iexact=f"Began to use single sign-on, as {email}").exists()
            or (not was_changed and lines.filter(summary__istartswith=f"Invited {email} (").exists())
            # Planners can edit the people of a project's own pool.
            or (person if user.role == "employee" else person.filter(pool__project=None)).exists()
        ):
            users.filter(pk=user.pk).update(email_unverified=True)


class Migration(migrations.Migration):
    dependencies = [("projects", "0005_remember_imports")]

    operations = [
        migrations.AddField("user", "email_unverified", models.BooleanField(default=False, editable=False)),
        migrations.RunPython(mark_unverified, migrations.RunPython.noop),
    ]
