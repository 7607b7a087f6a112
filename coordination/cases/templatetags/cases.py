from django import template

from coordination.cases import phrases

register = template.Library()
register.filter(phrases.letter_name)
