from django import template

from coordination.pages.links import page_above

register = template.Library()
register.simple_tag(page_above)
