"""Programs as pupils write them on Windows. Each adds two numbers."""

import pytest

from judge.engine import compiling
from judge.languages import Source, all_languages, find_language
from judge.verdicts import Verdict
from tests.judge.problems import judge_text, one_test_problem

GIVEN, SUM = "40000 2000\n", "42000"
C_SUM = 'int a, b; scanf("%d %d", &a, &b); printf("%d\\n", a + b);'
CS_READ = "var p = Console.ReadLine()!.Split();"
BOTH = {
    "headers": '#include "StdAfx.h"\n#include <Windows.h>\n#include <conio.h>\n#include <sys\\Types.h>\n'
    '#include <tchar.h>\nint _tmain(int argc, _TCHAR* argv[]) { SetConsoleOutputCP(CP_UTF8); system("cls");'
    f' {C_SUM} Sleep(60000); system("pause"); _getch(); getch(); }}',
    "void-main": f'#include <stdio.h>\nvoid main(void)\n{{ {C_SUM} if (a) return; puts("void main() {{"); }}',
    "64-bits": "#include <stdio.h>\nint main() { unsigned __int64 a = -1; __int64 b = -1; char s[9];\n"
    'scanf("%I64u %I64d", &a, &b); sprintf(s, "%%I64d"); printf("%I64d", (a + b) * (s[1] == 73)); }',
    "safe-functions": r"""#include <stdio.h>
        int main() { char line[40], word[9], copy[20], gap; int b; gets_s(line, 40);
        sscanf_s(line, "%*c%*[0]%c", &gap, 1); sscanf_s(line, "%8[^] ]%c%d", word, 9, &gap, 1, &b);
        strcpy_s(copy, sizeof copy, "0"); strcat_s(copy, _countof(copy), word);
        sprintf_s(line, 40, "%d", atoi(copy) + b); printf_s("%s", line);
        return scanf_s("%d", &b) != EOF; }""",
    "old-functions": r"""#include <stdio.h>
        int main() { char s[40], t[40]; int a, b; gets(s); sscanf(s, "%d %d", &a, &b);
        if (stricmp(strupr(itoa(-1, t, 16)), "ffffffff") || strcmp(strrev(itoa(-12, t, 10)), "21-")) return 1;
        puts(_itoa(a + b, s, 10)); getch(); }""",
    "own-itoa": "#include <stdio.h>\nint itoa(int a, int b) { return a + b; }\nint main() { char s[40];"
    ' int a, b; gets(s); sscanf(s, "%d %d", &a, &b); printf("%d", itoa(a, b)); }',
    "taken-names": "#include <stdio.h>\n#include <string.h>\n#include <math.h>\nint index, y1;\n"
    'int main() { scanf("%d %d", &index, &y1); printf("%d", index + y1); }',
}
ACCEPTED = {
    **{f"{name}.{ending}": text for name, text in BOTH.items() for ending in ("c", "cpp")},
    "no-headers.c": "sum(a, b) { return a + b; }\nmain() { char s[40]; gets(s);"
    ' double a = atof(strtok(s, " "));'
    ' printf("%d", sum(max(0, (int)a), abs(atoi(strtok(0, " "))))); }',
    "bare-return.c": f"#include <stdio.h>\nint main() {{ bool done = true; {C_SUM} if (done) return; }}",
    "own-clrscr.cpp": f"#include <conio.h>\nvoid clrscr() {{}}\nint main() {{ clrscr(); {C_SUM} }}",
    "transitive.cpp": "#include <iostream>\nusing namespace std;\nint main() { char s[9]; int v[2];"
    " cin >> v[0] >> v[1]; sort(v, v + 2); memset(s, 0, 9);"
    " cout << min(INT_MAX, v[0] + (int)sqrt(1. * v[1] * v[1])); }",
    "abs.cpp": "#include <iostream>\n#include <cmath>\nint main() { std::cout << 84000 * abs(-0.5); }",
    "arrays.cpp": '#include <cstdio>\nint main() { char s[20], t[20]; gets_s(s); strcpy_s(t, "%d");'
    " sprintf_s(s, t, 42000); puts(s); }",
    "turbo.cpp": "#include <iostream.h>\n#include <conio.h>\n"
    "void main() { clrscr(); cout << 42000; getch(); }",
    "backslash.cpp": "#include <bits\\stdc++.h>\nmain() { std::cout << 42000; }",
    "keyword.cpp": f"#include <cstdio>\nint main() {{ int requires = 0; {C_SUM} return requires; }}",
    "delphi.dpr": "program Zbir;\n{$APPTYPE CONSOLE}\n{$R *.res}\nuses System.SysUtils, Winapi.Windows;\n"
    "function f(a, b: Integer): Integer; begin Result := a + b end;\nvar a, b: Integer;\n"
    "begin try Readln(a, b); Writeln(f(a, b)); Sleep(60000); Readln except on E: Exception do end end.",
    "simple.lpr": "program Project1;\nvar a, b: integer;\nbegin readln(a, b); writeln(a + b); readln end.",
    "template.lpr": "program zbir;\n{$mode objfpc}{$H+}\nuses {$IFDEF UNIX} cthreads, {$ENDIF} Classes\n"
    "{ you can add units after this };\n{$R *.res}\nbegin writeln(42000) end.",
    "result.pas": "uses WinCrt;\nfunction f(a, b: integer): integer; begin result := a + b end;\n"
    "var a, b: integer; begin clrscr; readln(a, b); writeln(f(a, b)); readkey end.",
    "delphi-only.pas": "type F = function: integer;\nfunction g: integer; begin Result := 42000 end;\n"
    "var h: F; begin h := g; writeln(h) end.",
    "top.cs": f"// See https://aka.ms\n{CS_READ}\nList<int> v = new();\n"
    "foreach (string? s in p) v.Add(int.Parse(s));\n"
    "Console.WriteLine(v.Sum()); // end",
    "top-functions.cs": f"using System.Text;\nint Read(string s) => int.Parse(s);\n{CS_READ}\n"
    "Console.WriteLine(Add(Read(p[0]), new Box(Read(p[1])).V));\n\nstatic int Add(int a, int b)\n{\n"
    "    return a + b;\n}\nclass Box { public int V; public Box(int v) { V = v; } }",
    "mid-functions.cs": f"using System.Xml.Linq;\nusing static System.Text.Json.JsonElement;\n{CS_READ}\n"
    "int Read(string s)\n{\n    return int.Parse(s);\n}\nint a = Read(p[0]);\n"
    "void Print(int n) { Console.WriteLine(n); } // prints\nPrint(a + p.Select(Read).Last());",
    "keys.c": "#include <conio.h>\n#include <windows.h>\nint main() { while (kbhit()) getch(); _int64 c;"
    f' SetConsoleTitle("a"); SetConsoleTextAttribute(0, FOREGROUND_RED); {C_SUM} while (!kbhit()); }}',
    "keys.pas": "uses crt; begin while keypressed do readkey; writeln(42000); repeat until keypressed end.",
    "random.cpp": f"#include <cstdio>\n#include <random>\nint random;\nint main() {{ {C_SUM} }}",
    "file-scoped.cs": "namespace App;\n"
    f"internal class Program {{ static void Main(string[] args) {{ {CS_READ}\n"
    "Console.OutputEncoding = System.Text.Encoding.UTF8;\n"
    "Console.Clear(); Console.ForegroundColor = ConsoleColor.Red;\n"
    "Console.WriteLine(int.Parse(p[0]) + int.Parse(p[1])); Console.ReadKey(); Console.ReadKey(true); } }",
    "msvcrt.py": "import msvcrt, os\nos.system('cls')\nprint(sum(map(int, input().split())))\nmsvcrt.getch()",
    "quotes.cpp": "#include <cstdio>\n"
    'int main() { printf(“%d%c”, 41998 + (int)sizeof("\u00a0") - 1, ‘\\n’); }',
    "quotes.py": "if True:\n\u00a0\u00a0print(„42“ + ‘000’)",
}
EXPLAINED = {
    "dash.cpp": ("int main() {\n  int a = 2 – 1; // –\n}", "Line 2 has the character “–” (U+2013)"),
    "cyrillic.pas": ("var a: integer;\nbegin\n\u0430 := 1 end.", "Line 3 has the character"),
    "header.cpp": ("\n#include <graphics.h>", "Line 2 includes a header"),
    "plus.c": ("#include <iostream>", "looks like C++"),
    "form.lpr": ("uses Interfaces, Forms; begin end.", "Simple Program"),
    "local.cs": (
        "class P { static void Main() {\n    int F(string s) { return 1; }\n} }",
        "Line 2 declares a function",
    ),
    "local-void.cs": (
        "class P { static void Main() {\n\n  void F()\n  { }\n} }",
        "Line 3 declares a function",
    ),
    "captured.cs": ("int n = 1;\nF();\nvoid F()\n{\n    n++;\n}", "Line 5 uses a name"),
    "range.cs": ("var a = new int[2];\nConsole.WriteLine(a[^1]);", "Line 2 uses “[^”"),
}
OPENING = {
    "c": '#include <stdio.h>\nint main() { int a; fscanf(fopen("zbir.in", "r"), "%d", &a); }',
    "pascal": "begin assign(input, 'zbir.in'); reset(input) end.",
    "python": "# open('other.in')\nopen('zbir.in')",
    "java": "class A { public static void main(String[] a) throws Exception {"
    ' new java.io.FileReader("zbir.in"); } }',
    "csharp": 'class A { static void Main() { System.IO.File.ReadAllText("zbir.in"); } }',
}
LAST_READ = {
    "python": "input(); print(42000); input()",
    "java": "class A { public static void main(String[] a) { var s = new java.util.Scanner(System.in);"
    " s.nextLine(); System.out.println(42000); s.nextLine(); } }",
}


def compiled(engine, name, text, language=None):
    return engine.compile(Source.from_bytes(name, text.encode(), language))


def hint(engine, folder, language, text, answer=SUM, **settings):
    result = judge_text(engine, one_test_problem(folder, GIVEN, answer, **settings), "a", text, language)
    assert result.verdict is not Verdict.AC
    return str(result.tests[0].hint)


@pytest.fixture
def attempts(monkeypatch):
    made, attempt = [], compiling._attempt
    monkeypatch.setattr(compiling, "_attempt", lambda *given: made.append(given) or attempt(*given))
    return made


@pytest.mark.parametrize("name", ACCEPTED)
def test_what_has_one_meaning_gets_its_honest_verdict(engine, tmp_path, name):
    result = judge_text(engine, one_test_problem(tmp_path, GIVEN, SUM), name, ACCEPTED[name])
    assert result.verdict is Verdict.AC, (result.compile_output, result.tests)


@pytest.mark.parametrize("language", all_languages().values(), ids=list(all_languages()))
def test_invisible_characters_do_no_harm(engine, tmp_path, language):
    text = language.self_test.replace(" ", "\u00a0", 1).replace("(", "\u200b(", 1)
    assert judge_text(engine, one_test_problem(tmp_path, GIVEN, SUM), "a", text, language.id).score == 100


@pytest.mark.parametrize("name", EXPLAINED)
def test_the_rest_is_named(engine, name):
    text, reason = EXPLAINED[name]
    compilation = compiled(engine, name, text)
    assert reason in str(compilation.message), compilation.output


@pytest.mark.slow
def test_the_error_shown_is_the_pupils_own_on_its_own_line(engine):
    output = compiled(
        engine, "a.cpp", "#include <cstdio>\nvoid main() {\nchar s[9]; gets(s);\nslip; }"
    ).output
    assert ("solution.cpp:4:1" in output, "gets" in output, "must return" in output) == (True, False, False)


@pytest.mark.slow
def test_a_huge_array_of_initialised_structs_compiles(engine, tmp_path):
    text = "#include <cstdio>\nstruct N { int l = -1; char rest[8188] = {}; } t[10000];\n"
    text += 'int main() { int a; scanf("%d", &a); t[a % 9].l = 42001; printf("%d", t[4].l + t[9999].l); }'
    assert judge_text(engine, one_test_problem(tmp_path, GIVEN, SUM), "a.cpp", text).verdict is Verdict.AC


@pytest.mark.slow
@pytest.mark.parametrize("body", ["return 0;", "slip;", "int a = 1 }", "int f(); f();"])
def test_an_ordinary_program_or_slip_is_compiled_once(engine, attempts, body):
    assert engine.self_test(find_language("cpp")).toolchain
    attempts.clear()
    compiled(engine, "a.cpp", f"int main() {{ /* once */ {body} }}")
    assert len(attempts) == 1


@pytest.mark.parametrize("language", OPENING)
def test_a_file_that_the_task_lacks_is_named(engine, tmp_path, language):
    assert hint(engine, tmp_path, language, OPENING[language]) == (
        "Your program opens the file zbir.in. This task uses standard input."
        " Print the answer on standard output."
    )


def test_but_not_one_that_is_the_tasks_or_is_opened_only_at_home(engine, tmp_path):
    def said(statement, **settings):
        return hint(engine, tmp_path, "c", f"#include <stdio.h>\nint main() {{\n{statement}\n}}", **settings)

    reopen = 'freopen("zbir.in", "r", stdin);'
    assert "zbir.in. This task's input is in ulaz.txt" in said(reopen, input_file="ulaz.txt")
    assert "zbir.in" not in said(reopen, input_file="zbir.in")
    assert "zbir.in" not in said(f"#ifndef ONLINE_JUDGE\n{reopen}\n#endif")
    assert "zbir.in" not in said(f'if (fopen("zbir.in", "r")) {reopen}')


@pytest.mark.parametrize("language", LAST_READ)
def test_a_last_read_is_named_only_after_a_right_output(engine, tmp_path, language):
    assert "Remove the last input()" in hint(engine, tmp_path, language, LAST_READ[language])
    assert "failed to read the input" in hint(engine, tmp_path, language, LAST_READ[language], "1")


def test_a_flushed_input_is_named(engine, tmp_path):
    text = '#include <stdio.h>\nint main() { char s[9]; scanf("%s", s); fflush(stdin); fgets(s, 9, stdin); }'
    assert "fflush(stdin) does not skip" in hint(engine, tmp_path, "c", text)


@pytest.mark.slow
def test_a_missing_return_is_named(engine, tmp_path):
    text = "volatile int n; int f() { n = 1; } int main() { f(); }"
    assert "no return statement" in hint(engine, tmp_path, "cpp", text)
