"""One module per format, each turning a document into bytes. None knows a pack or an audit."""
