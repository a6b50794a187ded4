using System;
using System.Collections.Generic;

class Program {
    static int Down(int n) {
        return Down(n + 1) + 1; // 1: The call on line # goes ever deeper
    }

    static void Main() {
        int k = int.Parse(Console.ReadLine());
        var a = new int[2];
        string s = null;
        if (k == 1) Down(0);
        if (k == 2) a[k] = 1; // 2: On line #, a[k] lies outside a.
        if (k == 3) Console.WriteLine(k * 1000000000); // 3: Line # computes a number that does not fit its type.
        if (k == 4) Console.WriteLine(s.Length); // 4: Line # uses a pointer or a reference that is null.
        if (k == 5) Console.WriteLine(1 / (k - 5)); // 5: Line # divides by zero.
        if (k == 6) new Stack<int>().Pop(); // 6: Line # takes an element from a container that is empty.
        if (k == 7) throw new NotSupportedException(); // 7: Line # throws NotSupportedException, and
    }
}
