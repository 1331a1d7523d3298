% -*- coding: utf-8 -*-

fstructure('Cats chase mice.',
	% Properties:
	[],
	% Choices:
	[],
	% Equivalences:
	[],
	% Constraints:
	[
	cf(1,eq(attr(var(0),'PRED'),semform('chase',1,[var(2),var(3)],[]))),
	cf(1,eq(attr(var(0),'SUBJ'),var(2))),
	cf(1,eq(attr(var(0),'OBJ'),var(3))),
	cf(1,eq(attr(var(0),'TNS-ASP'),var(1))),
	cf(1,eq(attr(var(1),'TENSE'),'pres')),
	cf(1,eq(attr(var(2),'PRED'),semform('cat',0,[],[]))),
	cf(1,eq(attr(var(2),'NUM'),'pl')),
	cf(1,eq(attr(var(3),'PRED'),semform('mouse',2,[],[]))),
	cf(1,eq(attr(var(3),'NUM'),'pl'))
	],
	% C-Structure:
	[]).
