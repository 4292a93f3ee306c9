"""Makes the recogniser that platen embeds. Nothing here is shipped."""
