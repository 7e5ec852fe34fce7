import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/**
 * Puts a CircularSuffixArray behind a filter: {@code SuffixArrayDriver CLASS -|+}.
 *
 * <p>With - it writes length() and each index(i) of standard input, as ints. With + it makes the
 * calls that must be refused, and writes a line for each: the call, a tab, and what came of it.
 * Then it builds a second array, and writes "independent" if the first still answers as before.
 */
final class SuffixArrayDriver {
    private SuffixArrayDriver() {}

    public static void main(String[] args) throws Throwable {
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(System.out));
        System.setOut(System.err);
        Class<?> type = Class.forName(args[0]);
        Constructor<?> make = type.getDeclaredConstructor(String.class);
        Method length = type.getDeclaredMethod("length");
        Method index = type.getDeclaredMethod("index", int.class);
        make.setAccessible(true);
        length.setAccessible(true);
        index.setAccessible(true);
        try {
            if (args[1].equals("-")) {
                String text = readAll();
                Object array = make.newInstance(text);
                out.writeInt((Integer) length.invoke(array));
                for (int i = 0; i < text.length(); i++) {
                    out.writeInt((Integer) index.invoke(array, i));
                }
            } else {
                Object array = make.newInstance("ABRACADABRA!");
                Callable<?> fromNull = () -> make.newInstance((Object) null);
                out.writeBytes("a null string\t" + outcome(fromNull, NullPointerException.class));
                for (int i : new int[] {-1, 12, 13}) {
                    Callable<?> call = () -> index.invoke(array, i);
                    out.writeBytes("index(" + i + ") of 12\t");
                    out.writeBytes(outcome(call, IndexOutOfBoundsException.class));
                }
                List<Object> before = answers(array, length, index);
                make.newInstance("zebra crossing!");
                boolean isSame = before.equals(answers(array, length, index));
                out.writeBytes(isSame ? "independent\n" : "shared\n");
            }
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getCause();
        }
        out.flush();
    }

    /** length() and the first 12 of index(i), with the class of the exception where one is thrown. */
    private static List<Object> answers(Object array, Method length, Method index) throws Exception {
        List<Object> answers = new ArrayList<>();
        try {
            answers.add(length.invoke(array));
            for (int i = 0; i < 12; i++) {
                answers.add(index.invoke(array, i));
            }
        } catch (InvocationTargetException wrapper) {
            answers.add(wrapper.getCause().getClass());
        }
        return answers;
    }

    /** Newer editions ask for IllegalArgumentException, and older ones for {@code older}. */
    private static String outcome(Callable<?> call, Class<?> older) throws Exception {
        try {
            call.call();
            return "throws nothing\n";
        } catch (InvocationTargetException wrapper) {
            Throwable thrown = wrapper.getCause();
            boolean isRight = thrown instanceof IllegalArgumentException || older.isInstance(thrown);
            return isRight ? "ok\n" : "throws " + thrown.getClass().getName() + "\n";
        }
    }

    private static String readAll() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        byte[] buffer = new byte[1 << 16];
        for (int count = System.in.read(buffer); count >= 0; count = System.in.read(buffer)) {
            bytes.write(buffer, 0, count);
        }
        return new String(bytes.toByteArray(), StandardCharsets.ISO_8859_1);
    }
}
