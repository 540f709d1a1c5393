"""`rinexqc screen`: sorts an inbox without ever losing a file. Internal."""
