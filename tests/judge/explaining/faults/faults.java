import java.util.*;

public class Main {
    static int down(int n) {
        return down(n + 1) + 1; // 1: The call on line # goes ever deeper
    }

    public static void main(String[] arguments) {
        Scanner input = new Scanner(System.in);
        int k = input.nextInt();
        int[] a = new int[2];
        List<Integer> list = new ArrayList<>();
        String s = k < 0 ? "" : null;
        if (k == 1) down(0);
        if (k == 2) a[k] = a[0]; // 2: Line # writes a[2], and a has 2 elements.
        if (k == 3) list.get(k); // 3: Line # uses list.get(3), and list is empty.
        if (k == 4) s.length(); // 4: Line # uses a pointer or a reference that is null.
        if (k == 5) k /= k - 5; // 5: Line # divides by zero.
        if (k == 6) new ArrayDeque<Integer>().pop(); // 6: Line # takes an element from a container that is empty.
        if (k == 7) input.nextInt(); // 7: Line # reads on after the end of the input
        if (k == 8) throw new IllegalStateException("no"); // 8: Line # throws IllegalStateException, and
        if (k == 9) "abc".charAt(k); // 9: Line # uses the index 9
    }
}
