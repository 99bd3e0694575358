from django import template

from departments.signing_in.mail import mail_is_on

register = template.Library()
register.simple_tag(mail_is_on)
