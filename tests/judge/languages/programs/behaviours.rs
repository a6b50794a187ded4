use std::io::BufRead;
use std::ptr::write_volatile;

static mut TABLE: [u8; 600 << 20] = [0; 600 << 20];

fn depth(n: i64) -> i64 {
    let mut below = if n == 0 { return 0 } else { depth(n - 1) };
    unsafe { write_volatile(&mut below, below + 1) };
    below
}

fn touch(memory: *mut u8, mib: i64) {
    for i in (0..(mib as usize) << 20).step_by(4096) {
        unsafe { write_volatile(memory.add(i), 1) };
    }
}

fn spin(for_ever: bool) {
    while for_ever {}
}

fn main() {
    let mut lines = std::io::stdin().lock().lines();
    let line = lines.next().unwrap().unwrap();
    let (what, number) = line.split_once(' ').unwrap();
    let n: i64 = number.parse().unwrap();
    match what {
        "fill" => touch(vec![0u8; (n as usize) << 20].as_mut_ptr(), n),
        #[allow(unused_unsafe)]
        "static" => touch(unsafe { std::ptr::addr_of_mut!(TABLE) }.cast(), n),
        "stream" => lines.for_each(drop),
        "recurse" => assert_eq!(depth(n), n),
        "thread-recurse" => drop(std::thread::spawn(move || depth(n)).join()),
        "drip" => loop { println!() },
        "spin" => spin(true),
        "sleep" => std::thread::sleep(std::time::Duration::from_secs(n as u64)),
        "threads" => std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| spin(n > 0))))),
        "blank" => loop { print!("{}", "\n".repeat(8192)) },
        "stderr" => eprint!("{}", "e".repeat((n as usize) << 20)),
        _ => {}
    }
    println!("ok");
    match what {
        "crash" => println!("{}", Vec::<u8>::new()[n as usize]),
        "thread-crash" => drop(std::thread::spawn(move || Vec::<u8>::new()[n as usize]).join()),
        "divide" => println!("{}", 7 / n),
        "exit" => std::process::exit(n as i32),
        _ => {}
    }
}
