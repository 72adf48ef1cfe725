"""A user of a real server, without a browser."""

import http.cookiejar
import re
import urllib.error
import urllib.parse
import urllib.request

from tests.build import PASSWORD


class Visitor:
    def __init__(self, address, username):
        self.address = address
        cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.send("/sign-in/", self.form("/sign-in/") | {"username": username, "password": PASSWORD})

    def send(self, path, fields=None):
        """The status and the text of the page that it ends on."""
        body = None if fields is None else urllib.parse.urlencode(fields, doseq=True).encode()
        try:
            with self.opener.open(self.address + path, body, timeout=120) as response:
                return response.status, response.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def form(self, path):
        """The hidden fields of the page's form."""
        page = self.send(path)[1].partition("<main")[2]
        return dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page))
