"""Dash's polyfill for the browsers of 2015, of which its own scripts need only the generators.

The rest puts slower functions in the place of `parseFloat`, `trim` and others that Plotly calls for
every mark. A build other than the one that the browser tests run is served as it is.
"""

from flask import Flask, Response, request

_PATH = "/_dash-component-suites/dash/deps/polyfill@7."
# The script is a numbered list of modules, and ends with the number of the one to run.
_GENERATORS = b'305:[function(t,n,r){var e=function(u){"use strict";var c,t=Object.prototype'
_RUN_ALL, _RUN_GENERATORS = b"},{},[306]);", b"},{},[305]);"


def register(server: Flask) -> None:
    """Call this after `static.register`, so that it acts before the compression."""

    @server.after_request
    def only_generators(response: Response) -> Response:
        if request.path.startswith(_PATH) and _GENERATORS in (script := response.get_data()):
            response.set_data(script.replace(_RUN_ALL, _RUN_GENERATORS))
        return response
