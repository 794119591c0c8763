"""The steps of the workflow, one for each rule. A step reads files, calls the arithmetic and writes files."""
