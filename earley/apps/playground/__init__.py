"""The Python side of the page in the folder `playground`. `server` answers its requests."""
