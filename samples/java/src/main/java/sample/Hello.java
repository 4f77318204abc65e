package sample;

public class Hello {
    public static void main(String[] arguments) {
        System.out.println("Hello from Java " + Runtime.version().feature());
    }
}
