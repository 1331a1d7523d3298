:- encoding(utf8).
:- style_check(-singleton).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(star,
  source([dep(A0,[A1,A2,A3,A4,A5,A6,A7,A8,A9,A10,A11,A12,A13,A14,A15,A16,A17,A18,A19,A20,A21,A22,A23,A24,A25,A26,A27,A28,A29,A30,A31,A32,A33,A34,A35,A36,A37,A38,A39,A40,A41,A42,A43,A44,A45,A46,A47,A48,A49,A50,A51,A52,A53,A54,A55,A56,A57,A58,A59,A60,A61,A62,A63,A64],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6)),cf(A7,p(A7,s7)),cf(A8,p(A8,s8)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10)),cf(A11,p(A11,s11)),cf(A12,p(A12,s12)),cf(A13,p(A13,s13)),cf(A14,p(A14,s14)),cf(A15,p(A15,s15)),cf(A16,p(A16,s16)),cf(A17,p(A17,s17)),cf(A18,p(A18,s18)),cf(A19,p(A19,s19)),cf(A20,p(A20,s20)),cf(A21,p(A21,s21)),cf(A22,p(A22,s22)),cf(A23,p(A23,s23)),cf(A24,p(A24,s24)),cf(A25,p(A25,s25)),cf(A26,p(A26,s26)),cf(A27,p(A27,s27)),cf(A28,p(A28,s28)),cf(A29,p(A29,s29)),cf(A30,p(A30,s30)),cf(A31,p(A31,s31)),cf(A32,p(A32,s32)),cf(A33,p(A33,s33)),cf(A34,p(A34,s34)),cf(A35,p(A35,s35)),cf(A36,p(A36,s36)),cf(A37,p(A37,s37)),cf(A38,p(A38,s38)),cf(A39,p(A39,s39)),cf(A40,p(A40,s40)),cf(A41,p(A41,s41)),cf(A42,p(A42,s42)),cf(A43,p(A43,s43)),cf(A44,p(A44,s44)),cf(A45,p(A45,s45)),cf(A46,p(A46,s46)),cf(A47,p(A47,s47)),cf(A48,p(A48,s48)),cf(A49,p(A49,s49)),cf(A50,p(A50,s50)),cf(A51,p(A51,s51)),cf(A52,p(A52,s52)),cf(A53,p(A53,s53)),cf(A54,p(A54,s54)),cf(A55,p(A55,s55)),cf(A56,p(A56,s56)),cf(A57,p(A57,s57)),cf(A58,p(A58,s58)),cf(A59,p(A59,s59)),cf(A60,p(A60,s60)),cf(A61,p(A61,s61)),cf(A62,p(A62,s62)),cf(A63,p(A63,s63)),cf(A64,p(A64,s64))]),
  target([dep(A0,[A1,A2,A3,A4,A5,A6,A7,A8,A9,A10,A11,A12,A13,A14,A15,A16,A17,A18,A19,A20,A21,A22,A23,A24,A25,A26,A27,A28,A29,A30,A31,A32,A33,A34,A35,A36,A37,A38,A39,A40,A41,A42,A43,A44,A45,A46,A47,A48,A49,A50,A51,A52,A53,A54,A55,A56,A57,A58,A59,A60,A61,A62,A63,A64],[])],[]),
  [roots([A0])]).
packed_rule(second,
  source([dep(A3,[A1],[A2])],[cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,d(A3,A1)),cf(A3,d(A3,A2))]),
  target([],[]),
  []).
