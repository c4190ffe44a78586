"""An editor: pygls's own client, talking to a real `lplus lsp` over its standard streams."""

import asyncio
import re
import sys
from pathlib import Path

from lsprotocol import types as lsp
from pygls import uris
from pygls.lsp.client import LanguageClient

PATIENCE = 120  # seconds; only a hung server takes so long


class Editor:
    def __init__(self, encoding="utf-16", folder=None, options=None):
        self.texts, self.diagnostics, self.complaints = {}, {}, []
        self._encoding, self._version, self._checked = encoding, 0, {}
        self._loop = asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")

        @self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.diagnostics[path_of(params.uri)] = list(params.diagnostics)
            self._checked[path_of(params.uri)] = params.version

        @self.client.feature(lsp.WINDOW_SHOW_MESSAGE)
        def complained(params):
            self.complaints.append(params.message)

        self._run(self.client.start_io(sys.executable, "-m", "lplus", "lsp"))
        capabilities = lsp.ClientCapabilities(general=lsp.GeneralClientCapabilities(position_encodings=[encoding]))
        params = lsp.InitializeParams(capabilities, root_uri=folder and folder.as_uri(), initialization_options=options)
        self.request(lsp.INITIALIZE, params)
        self.notify(lsp.INITIALIZED, lsp.InitializedParams())

    def _run(self, work):
        return self._loop.run_until_complete(asyncio.wait_for(work, PATIENCE))

    def request(self, method, params):
        async def ask():
            return await self.client.protocol.send_request_async(method, params)

        return self._run(ask())

    def notify(self, method, params):
        async def tell():
            self.client.protocol.notify(method, params)

        self._run(tell())

    def until(self, condition):
        async def wait():
            while not condition():
                await asyncio.sleep(0.002)

        self._run(wait())

    def stop(self):
        self.request(lsp.SHUTDOWN, None)
        self.notify(lsp.EXIT, None)
        self._run(self.client.stop())
        self._loop.close()
        assert not self.complaints

    # ------------------------------------------------------------ documents

    def write(self, path, text=None):
        """Open a file, or change it without saving."""
        text = path.read_text(encoding="utf-8") if text is None else text
        self._version += 1
        if path in self.texts:
            document = lsp.VersionedTextDocumentIdentifier(version=self._version, uri=path.as_uri())
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            self.notify(lsp.TEXT_DOCUMENT_DID_CHANGE, lsp.DidChangeTextDocumentParams(document, [change]))
        else:
            item = lsp.TextDocumentItem(path.as_uri(), "lplus", self._version, text)
            self.notify(lsp.TEXT_DOCUMENT_DID_OPEN, lsp.DidOpenTextDocumentParams(item))
        self.texts[path] = text

    def check(self, path, text=None):
        """Write, and wait for the diagnostics of that version."""
        self.write(path, text)
        self.until(lambda: self._checked.get(path) == self._version)
        self.request("lplus/model", {"uri": path.as_uri()})  # its answer comes after those of the other files
        return self.diagnostics[path]

    def close(self, path):
        del self.texts[path]
        self.notify(lsp.TEXT_DOCUMENT_DID_CLOSE, lsp.DidCloseTextDocumentParams(self.document(path)))

    def document(self, path):
        return lsp.TextDocumentIdentifier(path.as_uri())

    def text(self, path):
        return self.texts[path] if path in self.texts else path.read_text(encoding="utf-8")

    # ------------------------------------------------------------ places

    def _units(self, text):
        return len(text.encode()) if self._encoding == "utf-8" else len(text.encode("utf-16-le")) // 2

    def position(self, path, offset):
        lines = re.split("\r\n|\n", self.text(path)[:offset])
        return lsp.Position(len(lines) - 1, self._units(lines[-1]))

    def at(self, path, marked):
        """The arguments of a request at the ‸ in a piece of a file."""
        offset = self.text(path).index(marked.replace("‸", "")) + marked.index("‸")
        return {"text_document": self.document(path), "position": self.position(path, offset)}

    def offset(self, path, position):
        lines = re.split("(?<=\n)", self.text(path))
        line = lines[position.line]
        column = next(each for each in range(len(line) + 1) if self._units(line[:each]) == position.character)
        return sum(map(len, lines[: position.line])) + column

    def covered(self, path, span):
        return self.text(path)[self.offset(path, span.start) : self.offset(path, span.end)]

    def edited(self, change):
        """The text that each file would have."""
        texts = {}
        for uri, edits in change.changes.items():
            path = path_of(uri)
            texts[path] = self.text(path)
            for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
                start, end = self.offset(path, edit.range.start), self.offset(path, edit.range.end)
                texts[path] = texts[path][:start] + edit.new_text + texts[path][end:]
        return texts


def path_of(uri):
    return Path(uris.to_fs_path(uri) or uri)
