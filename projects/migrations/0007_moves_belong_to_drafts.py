from datetime import date
from typing import Any

from django.db import migrations, models


def unpin_unpublished_moves(apps: Any, schema_editor: Any) -> None:
    """Keeping used to pin at once. Those pins go back into their drafts, unless a plan has been published since."""
    database = schema_editor.connection.alias

    def rows(model: str) -> Any:
        return apps.get_model("projects", model).objects.using(database)

    drafts = rows("Plan").exclude(run__moves=[]).select_related("run").order_by("-pk")
    if latest := rows("Publication").order_by("-at").first():
        drafts = drafts.filter(created_at__gt=latest.at)
    drafts = list(drafts)
    kept = [one for draft in drafts for one in reversed(draft.run.moves)]
    activities = rows("Activity").in_bulk({one["move"]["activity"] for one in kept})
    found = {key: _pins(activity) for key, activity in activities.items()}
    pins, undone = {key: dict(parts) for key, parts in found.items()}, []
    for one in (one for one in kept if one["move"]["activity"] in pins):
        now = pins[one["move"]["activity"]]
        for part in ("first_day", "units"):
            if now[part] == one["after"][part]:  # or else it has been edited since, and stays
                now[part] = one["before"][part]
                undone.append((one, part))
    if pins == found:
        return
    for key, activity in activities.items():
        if pins[key] != found[key]:
            activity.pinned_day = pins[key]["first_day"] and date.fromisoformat(pins[key]["first_day"])
            activity.version += 1
            activity.save(using=database, update_fields=["pinned_day", "version"])
            activity.pinned_units.set(rows("Unit").filter(pk__in=pins[key]["units"]))
    for one, part in undone:
        one["before"][part] = pins[one["move"]["activity"]][part]
    rows("Run").bulk_update([draft.run for draft in drafts], ["moves"])
    # A run under way has copied the pins already, and would publish them unseen.
    rows("Run").filter(pk__in=rows("RunInput").values("run")).update(publish=False)

    revision = rows("Organisation").get().revision + 1
    rows("Organisation").update(revision=revision)
    summary = "Took the pins of unpublished moves by hand back into their drafts"
    rows("Event").create(kind="change", summary=summary, revision=revision)
    if len(drafts) == 1:  # of several, each was planned round the others' pins
        rows("Plan").filter(pk=drafts[0].pk, revision=revision - 1).update(revision=revision)


def _pins(activity: Any) -> dict[str, Any]:
    day = activity.pinned_day and activity.pinned_day.isoformat()
    return {"first_day": day, "units": sorted(activity.pinned_units.values_list("pk", flat=True))}


class Migration(migrations.Migration):
    dependencies = [("projects", "0006_unverified_addresses")]

    operations = [
        migrations.AddField("run", "draft", models.PositiveBigIntegerField(null=True)),
        migrations.RunPython(unpin_unpublished_moves, migrations.RunPython.noop),
    ]
