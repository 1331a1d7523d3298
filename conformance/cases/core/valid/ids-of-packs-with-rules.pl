:- encoding(utf8).
:- style_check(-singleton).
packed_rule('',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule('﻿a',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule('é',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule(same,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule(same,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule(' \'a\' \\',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule('\x2028\ ',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
packed_rule('',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
