"""Write the advice brief for managers, in English and French, as a web page and for Word."""
