likes(a,b).
