from typing import Any

from django.db import migrations, models

BORROWED = "The search found no better use for the extra people or skills, so this plan does without them."


def file_earlier_answers(apps: Any, editor: Any) -> None:
    """Files each under the version of the data that it is for, and drops a sentence that was not always true."""
    runs = apps.get_model("projects", "Run").objects.using(editor.connection.alias)
    for run in runs.filter(totals__isnull=False, plan__isnull=False).select_related("plan", "baseline"):
        run.revision, run.message = run.plan.revision, run.message.replace(BORROWED, "").strip()
        if run.purpose == "help" and run.baseline:
            run.started_from_id = run.baseline.started_from_id
        run.save(update_fields=["revision", "message", "started_from"])
    under_way = apps.get_model("projects", "RunInput").objects.using(editor.connection.alias)
    for run, revision in under_way.values_list("run", "revision"):
        runs.filter(pk=run, what_if__isnull=False).update(revision=revision)


class Migration(migrations.Migration):
    dependencies = [("projects", "0007_moves_belong_to_drafts")]

    operations = [
        migrations.AddField("run", "revision", models.PositiveBigIntegerField(null=True)),
        migrations.AlterField(
            "run",
            "purpose",
            models.CharField(
                blank=True,
                choices=[
                    ("baseline", "Baseline"),
                    ("search", "Search"),
                    ("help", "Help"),
                    ("held", "Held"),
                    ("fit_around", "Fit Around"),
                    ("fit_freely", "Fit Freely"),
                ],
                max_length=10,
            ),
        ),
        migrations.RunPython(file_earlier_answers, migrations.RunPython.noop),
    ]
