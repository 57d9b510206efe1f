/* Shows dim 12-bit frames, whose rows are padded, on an 8-bit display. Writes the last one to
 * frame.pgm in the current folder.
 *
 *     cc -std=c99 frames.c $(pkg-config --cflags --libs tonewright) -o frames
 */
#include <stdio.h>
#include <stdlib.h>
#include <tonewright/tonewright.h>

enum { ROWS = 480, COLUMNS = 650, PADDED_COLUMNS = 672 };

static uint16_t frame[ROWS][PADDED_COLUMNS];
static uint8_t screen[ROWS][COLUMNS];

static void check(tw_status status) {
  if (status == TW_OK) return;
  fprintf(stderr, "%s\n", tw_last_error());
  exit(EXIT_FAILURE);
}

/* In place of a camera: faint moving squares under a lamp on the right. */
static void grab_frame(int moment) {
  for (int y = 0; y < ROWS; ++y) {
    for (int x = 0; x < COLUMNS; ++x)
      frame[y][x] = (uint16_t)(200 + x + 20 * (((x + moment) / 25 + y / 25) % 2));
  }
}

static int save_screen(const char* path) {
  FILE* const file = fopen(path, "wb");
  if (file == NULL) return 0;
  const int is_written = fprintf(file, "P5\n%d %d\n255\n", COLUMNS, ROWS) > 0 &&
                         fwrite(screen, sizeof screen, 1, file) == 1;
  return fclose(file) == 0 && is_written;
}

int main(void) {
  const tw_array image = TW_PICTURE(frame, TW_PIXEL_UINT16, ROWS, COLUMNS, 1, sizeof frame[0]);
  const tw_array out = TW_PICTURE(screen, TW_PIXEL_UINT8, ROWS, COLUMNS, 1, 0);
  const tw_format format = TW_FORMAT_OF(image);

  tw_settings* settings = NULL;
  check(tw_settings_create("clahe", &settings));
  check(tw_settings_set_number(settings, "clip_limit", 6));
  check(tw_settings_set_word(settings, "out_dtype", "uint8"));

  /* The settings are checked once, and the plan then serves every frame. */
  tw_plan* plan = NULL;
  check(tw_plan_create(settings, &format, &plan));
  tw_settings_destroy(settings);
  for (int moment = 0; moment < 30; ++moment) {
    grab_frame(moment);
    check(tw_plan_run(plan, &image, &out, NULL, NULL));
  }
  tw_plan_destroy(plan);

  if (!save_screen("frame.pgm")) {
    perror("frame.pgm");
    return EXIT_FAILURE;
  }
  puts("wrote frame.pgm");
  return EXIT_SUCCESS;
}
