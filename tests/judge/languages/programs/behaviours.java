package school.homework;

import java.io.*;

// Don't be misled: "public class Wrong { public static void main(String[] a) {} }
class Helper { static final String TEXT = "public class AlsoWrong /* '"; }

public class Задатак1 {
    static volatile long sink;
    static Object hoard;

    static long depth(long n) { return n == 0 ? 0 : depth(n - 1) + 1; }

    static void spin(boolean forEver) { while (forEver) sink++; }

    public static void main(String... arguments) throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        String[] words = input.readLine().split(" ");
        int n = Integer.parseInt(words[1]);
        switch (words[0]) {
            case "fill": java.util.Arrays.fill(new byte[n << 20], (byte) 1); break;
            case "churn":
                byte[][] kept = new byte[n * 256][];
                for (int i = 0; i < 5 * kept.length; i++) kept[i % kept.length] = new byte[4000];
                break;
            case "stream": while (input.readLine() != null) sink++; break;
            case "recurse": sink = depth(n); break;
            case "thread-recurse": new Thread(null, () -> sink = depth(n), "", 1 << 26).start(); break;
            case "thread-fill": new Thread(() -> { for (;;) hoard = new Object[] {hoard, new long[30]}; }).start(); break;
            case "drip": for (;;) System.out.println();
            case "spin": spin(true); break;
            case "sleep": Thread.sleep(n * 1000L); break;
            case "threads": for (int i = 0; i < 4; i++) new Thread(null, () -> spin(n > 0), "", 1 << 26).start(); break;
            case "blank": for (;;) System.out.print("\n".repeat(8192));
            case "stderr": System.err.print("e".repeat(n << 20)); break;
        }
        System.out.println("ok");
        switch (words[0]) {
            case "crash": sink = (new int[0])[n]; break;
            case "thread-crash": new Thread(() -> sink = (new int[0])[n]).start(); break;
            case "divide": sink = 7 / n; break;
            case "exit": System.exit(n);
        }
    }
}
