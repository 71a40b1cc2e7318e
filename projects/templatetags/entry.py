from django import template

from projects.editing import restorable
from projects.models import Precedence
from projects.portfolio.lengths import hours_text, max_lag_text
from projects.portfolio.wording import counted

register = template.Library()


@register.simple_tag
def anything_deleted() -> bool:
    return restorable().exists()


@register.filter
def link_words(link: Precedence) -> str:
    """Such as “finish to start, +4 h, the same people”."""
    words = [link.get_type_display()]
    if size := link.lag_hours or link.lag:
        lag = hours_text(size) if link.lag_hours else counted(link.lag, "day")
        words.append("+" * (size > 0) + lag + " elapsed" * link.elapsed)
    if most := max_lag_text(link):
        words.append(f"at most {most}")
    return ", ".join([*words, link.get_crew_display()] if link.crew else words)
