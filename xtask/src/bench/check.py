"""check.py SCRIPT FIRST SECONDS: runs the checks of an exported script on cvc5, from the one numbered FIRST.

Prints a line for each: the answer, a tab, and the seconds spent inside the check call.
"""
import faulthandler
import sys
import time

import cvc5

path, first, seconds = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
with open(path, encoding='ascii') as script:
    checks = script.read().split('\n(reset)\n')[first:-1]

for text in checks:
    # cvc5 does not always keep its own time limit. The caller goes on with the next check.
    faulthandler.dump_traceback_later(2 * seconds + 2, exit=True)
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption('incremental', 'false')
    solver.setOption('tlimit-per', str(round(seconds * 1000)))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, path)
    answer, start = '', time.perf_counter()
    try:
        while not answer.startswith('(error') and not (command := parser.nextCommand()).isNull():
            start = time.perf_counter()
            answer = command.invoke(solver, parser.getSymbolManager())
    except RuntimeError as error:
        answer = f'(error "{error}")'
    print(' '.join(answer.split()), time.perf_counter() - start, sep='\t', flush=True)
