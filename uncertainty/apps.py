from django.apps import AppConfig
from django.conf import settings
from django.utils import formats, translation

from uncertainty import phrases


def _translations(text: str) -> list[str]:
    found = []
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.append(translation.gettext(text))
    return found


class UncertaintyConfig(AppConfig):
    name = "uncertainty"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in

        from uncertainty.middleware import note_sign_in

        user_logged_in.connect(note_sign_in)
        phrases.LANGUAGE.translate = translation.gettext
        phrases.LANGUAGE.translations = _translations
        phrases.LANGUAGE.decimal_mark = lambda: formats.get_format("DECIMAL_SEPARATOR")
        phrases.LANGUAGE.date_text = formats.date_format
