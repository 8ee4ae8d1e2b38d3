"""Knowledge bases written out for other tools."""
