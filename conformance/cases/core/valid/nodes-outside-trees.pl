:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1],[])],[cf(A0,r(A9,A0)),cf(A0,r(A0,'0')),cf(A0,r(A0,'')),cf(A1,r(A4294967295,A9))]),
  target([dep(A0,[],[])],[cf(A0,r(A1,A9))]),
  []).
