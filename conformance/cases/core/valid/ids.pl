:- encoding(utf8).
:- style_check(-singleton).
packed_rule('',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule(same,
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule(same,
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule(' it\'s \\ ',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule('é',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule(' ~',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule('\x2028\',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule('😀',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule('﻿',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
packed_rule('007',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
