"""Names that a browser, matplotlib, Excel or a file system could each take for something else."""

TITLE = '=1+1 </title><script>console.error("ran")</script> {{ 7 * 7 }} \x07'
REGION = "@A1 <b>$\\frac{$</b> ../鰊"
UNMANAGED = "+Bay: [o'er]?"
ERROR_CODE = "#DIV/0!"
SCENARIO = '=SUM(1) "><i>$x_$ \x1b'
