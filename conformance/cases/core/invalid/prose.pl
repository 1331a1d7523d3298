Dear reader, hello!
