fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    let k: usize = line.trim().parse().unwrap();
    let (a, b, mut none) = (vec![2_000_000_000i32; 2], vec![0; 9], Vec::<i32>::new());
    match k {
        1 => println!("{}", a.iter().sum::<i32>()), // 1: Line # computes a number that does not fit its type.
        2 => println!("{}", b[k] + a[k]), // 2: Line # reads a[2], and a has 2 elements.
        3 => println!("{}", none.pop().unwrap()), // 3: Line # needs a value and gets None.
        4 => println!("{}", 1 / (k - 4)), // 4: Line # divides by zero.
        5 => assert_eq!(k, 0), // 5: The assertion on line # is false.
        _ => {}
    }
}
