"""The WSGI application, for `incerta serve` or any other server."""

import os

from django.core.wsgi import get_wsgi_application

from mu_site import data_folder

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mu_site.settings")
data_folder.create()
application = get_wsgi_application()
