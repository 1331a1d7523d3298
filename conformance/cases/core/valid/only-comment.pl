% Nothing yet.
