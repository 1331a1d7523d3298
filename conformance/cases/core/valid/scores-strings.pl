:- encoding(utf8).
:- style_check(-singleton).
packed_rule(second,
  %@packedfmt score('','1').
  %@packedfmt score(' ','1').
  %@packedfmt score('a\'b\\','1').
  %@packedfmt score('\x0\','1').
  %@packedfmt score('\xd\\xa\','1').
  %@packedfmt score('﻿\x2028\','1').
  %@packedfmt score('ÿ😀','1').
  %@packedfmt score('__proto__','1').
  %@packedfmt score('%@packedfmt','1').
  %@packedfmt note('','%@packedfmt').
  %@packedfmt note(' ','__proto__').
  %@packedfmt note('a\'b\\','ÿ😀').
  %@packedfmt note('\x0\','﻿\x2028\').
  %@packedfmt note('\xd\\xa\','\xd\\xa\').
  %@packedfmt note('﻿\x2028\','\x0\').
  %@packedfmt note('ÿ😀','a\'b\\').
  %@packedfmt note('__proto__',' ').
  %@packedfmt note('%@packedfmt','').
  source([dep(A3,[A1],[A2])],[cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,d(A3,A1)),cf(A3,d(A3,A2))]),
  target([],[]),
  []).
