"""The calculation book (照査報告書) of an audit, built as a document. One module per chapter or kind of entry."""
