"""The language server. It needs pygls, which the extra `lsp` brings."""
