import gc
import os
from pathlib import Path

from django.core.signals import request_finished
from django.core.wsgi import get_wsgi_application
from django.template import engines
from django.template.loader import get_template
from django.urls import reverse

from scheduler_site.chunked import joining_chunks

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scheduler_site.settings")
application = joining_chunks(get_wsgi_application())

# Now, so that no request pays for importing the views, reading their routes or compiling a template.
reverse("home")
for folder in map(Path, engines["django"].dirs):
    for template in folder.rglob("*.html"):
        get_template(str(template.relative_to(folder)))


def _collect_garbage(**details: object) -> None:
    young, _, quick_passes = gc.get_count()
    if young > 20_000:
        # A full pass holds up every thread for as long as several pages take.
        gc.collect(2 if young > 100_000 or quick_passes >= 100 else 1)


# A large plan decodes to half a million objects, and the collector's passes over them took half of a page's time.
# So it runs after an answer is sent, not in the middle of one.
gc.freeze()
gc.set_threshold(1_000_000)
request_finished.connect(_collect_garbage)
