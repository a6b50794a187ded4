"""How a program of the jury talks: arguments in, a ruling out. Each protocol is one entry here."""

from judge.jury.protocols import cms, dmoj, hydro, kattis, petlja, testlib
from judge.problem import Protocol

CONVENTIONS = {
    Protocol.TESTLIB: testlib.TESTLIB,
    Protocol.KATTIS: kattis.KATTIS,
    Protocol.CMS: cms.CMS,
    Protocol.PETLJA: petlja.PETLJA,
    Protocol.PETLJA_POINTS: petlja.WITH_POINTS,
    Protocol.DMOJ: dmoj.DMOJ,
    Protocol.COCI: dmoj.COCI,
    Protocol.PEG: dmoj.PEG,
    Protocol.HYDRO: hydro.HYDRO,
    Protocol.HUSTOJ: hydro.HUSTOJ,
    Protocol.LEMON: hydro.LEMON,
    Protocol.QDUOJ: hydro.QDUOJ,
    Protocol.SYZOJ: hydro.SYZOJ,
}
