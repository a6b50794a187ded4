using System;
using System.Threading;

class Program {
    static long sink;

    static long Depth(long n) { return n == 0 ? 0 : Depth(n - 1) + 1; }

    static void Spin(bool forEver) { while (forEver) sink++; }

    static byte[] Touched(int size) {
        var memory = new byte[size];
        for (int i = 0; i < size; i += 2048) memory[i] = 1;
        return memory;
    }

    static int Main() {
        var words = Console.ReadLine().Split();
        int n = int.Parse(words[1]);
        switch (words[0]) {
            case "fill": Touched(n << 20); break;
            case "churn":
                var kept = new byte[n * 1024][];
                for (int i = 0; i < 5 * kept.Length; i++) kept[i % kept.Length] = Touched(1000);
                break;
            case "stream": while (Console.ReadLine() != null) sink++; break;
            case "recurse": sink = Depth(n); break;
            case "thread-recurse": new Thread(() => sink = Depth(n), 1 << 26).Start(); break;
            case "drip": for (;;) Console.WriteLine();
            case "spin": Spin(true); break;
            case "sleep": Thread.Sleep(n * 1000); break;
            case "threads": for (int i = 0; i < 4; i++) new Thread(() => Spin(n > 0)).Start(); break;
            case "blank": for (;;) Console.Write(new string('\n', 8192));
            case "stderr": Console.Error.Write(new string('e', n << 20)); break;
        }
        Console.WriteLine("ok");
        if (words[0] == "crash") sink = (new int[0])[n];
        if (words[0] == "thread-crash") new Thread(() => sink = (new int[0])[n]).Start();
        if (words[0] == "divide") sink = 7 / n;
        return words[0] == "exit" ? n : 0;
    }
}
