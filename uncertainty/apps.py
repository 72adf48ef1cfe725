from django.apps import AppConfig
from django.utils import formats, translation

from uncertainty import phrases


class UncertaintyConfig(AppConfig):
    name = "uncertainty"

    def ready(self) -> None:
        phrases.LANGUAGE.translate = translation.gettext
        phrases.LANGUAGE.decimal_mark = lambda: formats.get_format("DECIMAL_SEPARATOR")
