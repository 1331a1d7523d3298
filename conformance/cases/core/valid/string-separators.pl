:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'‧\x2028\\x2029\‪'))]),
  target([dep(A0,[],[])],[cf(A0,'‧\x2028\\x2029\‪'(A0,A1))]),
  []).
