package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The report in Chromium, which is found on the PATH or named by the variable CHROMIUM. */
@Tag("browser")
class ReportIT extends ShellTestBase {
  private String browse(String action) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getenv().getOrDefault("CHROMIUM", "chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1400,1600",
                "--user-data-dir=" + Files.createTempDirectory(shell.folder, "profile"),
                action,
                shell.folder.resolve("out/report.html").toUri().toString()));
    if ("root".equals(System.getProperty("user.name"))) {
      command.add(1, "--no-sandbox");
    }
    return new Launch(shell.folder, Map.of(), command).finish().exits(0).said();
  }

  @Test
  void theBrowserDrawsEveryCurveAndRunsNoLabel() throws Exception {
    shell
        .study(
            "jobs/paper.conf",
            "out",
            "study.warm-up=0",
            "label=</title><script>document.title='run'</script>")
        .exits(0);
    String page = browse("--dump-dom");
    assertThat(page)
        .doesNotContain("<script", "src=", "href=")
        .contains("<h1>&lt;/title&gt;&lt;script&gt;");
    assertThat(page.split("<polyline")).hasSize(1 + 4 * 3);
    browse("--screenshot=" + shell.path("page.png"));
    BufferedImage image = ImageIO.read(shell.folder.resolve("page.png").toFile());
    int[] pixels =
        image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
    for (int colour : new int[] {0xFF0072B2, 0xFFD55E00, 0xFF009E73}) {
      assertThat(Arrays.stream(pixels).filter(pixel -> pixel == colour).count()).isGreaterThan(500);
    }
  }
}
