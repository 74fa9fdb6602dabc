"""A small client that shares no code with the server or with pygls. `|` in a text marks the cursor."""

import itertools
import json
import queue
import re
import subprocess
import threading

from support import COMMAND

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
PATIENCE = 60


class Refused(Exception):
    pass


class Client:
    def __init__(self, encoding=None, command=COMMAND, **options):
        self.process = subprocess.Popen([*command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
        self._messages, self._numbers, self._published = queue.Queue(), itertools.count(1), {}
        threading.Thread(target=self._listen, daemon=True).start()
        capabilities = {"textDocument": {"rename": {"prepareSupport": True}}}
        capabilities |= {"general": {"positionEncodings": [encoding]}} if encoding else {}
        self.offered = self.ask("initialize", processId=None, rootUri=None, capabilities=capabilities)["capabilities"]
        self._codec, self._unit = CODECS[encoding or "utf-16"]
        self.tell("initialized")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.stdin.close()
        self.process.wait(PATIENCE)

    def _listen(self):
        """Anything on standard output that is not a message ends the listening, and so fails the test."""
        stream = self.process.stdout
        while header := re.fullmatch(rb"Content-Length: (\d+)\r\n", stream.readline()):
            while stream.readline().strip():
                pass
            self._messages.put(json.loads(stream.read(int(header[1]))))
        self._messages.put(None)

    def _send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _next(self):
        message = self._messages.get(timeout=PATIENCE)
        assert message, "the server's output ended, or was not a message"
        if message.get("method") == "textDocument/publishDiagnostics":
            self._published[message["params"]["uri"]] = message["params"]
        return message

    def tell(self, method, **params):
        self._send(method=method, **({"params": params} if params or method == "initialized" else {}))

    def ask(self, method, **params):
        self._send(id=(number := next(self._numbers)), method=method, **({"params": params} if params else {}))
        while (reply := self._next()).get("id") != number:
            pass
        if "error" in reply:
            raise Refused(reply["error"]["message"])
        return reply["result"]

    def open(self, text, path=None):
        """The other calls are about the model that was opened last."""
        if hasattr(self, "uri"):
            self.tell("textDocument/didClose", textDocument={"uri": self.uri})
        self.uri = path.as_uri() if path else f"untitled:{next(self._numbers)}"
        self._take(text)
        opened = {"uri": self.uri, "languageId": "fflang", "version": self.version, "text": self.text}
        self.tell("textDocument/didOpen", textDocument=opened)
        return self

    def edit(self, text):
        self._take(text)
        changed = {"uri": self.uri, "version": self.version}
        self.tell("textDocument/didChange", textDocument=changed, contentChanges=[{"text": self.text}])
        return self

    def _take(self, text):
        self.text, self.version = text.replace("|", ""), next(self._numbers)
        *above, line = re.split("\r\n|\r|\n", text.partition("|")[0])
        self.cursor = {"line": len(above), "character": len(line.encode(self._codec)) // self._unit}

    def at_cursor(self, method, **params):
        return self.ask(f"textDocument/{method}", textDocument={"uri": self.uri}, position=self.cursor, **params)

    def diagnostics(self, until=bool):
        """Those of the latest text, once they are as `until` wants."""
        while (last := self._published.get(self.uri, {})).get("version") != self.version or not until(
            last["diagnostics"]
        ):
            self._next()
        return last["diagnostics"]

    def hover(self, wanted=""):
        """Asks again while the check with the data is still to bring the wanted text."""
        for _ in range(PATIENCE):
            if wanted in (text := self.at_cursor("hover")["contents"]["value"]):
                break
        return text

    def offset(self, position):
        start = [0, *(end.end() for end in re.finditer("\r\n|\r|\n", self.text))][position["line"]]
        units = self.text[start:].encode(self._codec)[: position["character"] * self._unit]
        return start + len(units.decode(self._codec))

    def covered(self, where):
        return self.text[self.offset(where["start"]) : self.offset(where["end"])]

    def renamed(self, name):
        text = self.text
        for edit in reversed(self.at_cursor("rename", newName=name)["changes"][self.uri]):
            start, end = (self.offset(edit["range"][side]) for side in ("start", "end"))
            text = text[:start] + edit["newText"] + text[end:]
        return text

    def offers(self):
        return [item["label"] for item in self.at_cursor("completion")["items"]]
