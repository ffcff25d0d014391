// gcc speaks the user's language. The few words that give a line its meaning are put into English for the matchers.

// prettier-ignore
const WORDS = {
  'error': [
    'fejl', 'Fehler', 'σφάλμα', 'virhe', 'erreur', 'greška', 'エラー', 'fout', 'ошибка', 'грешка', 'fel', 'hata', 'помилка',
    'lỗi', '错误', '錯誤',
  ],
  'fatal error': [
    'fatal fejl', 'schwerwiegender Fehler', 'μοιραίο σφάλμα', 'error fatal', 'vakava virhe', 'erreur fatale',
    'fatalna greška', '致命的エラー', 'fatale fout', 'фатальная ошибка', 'кобна грешка', 'ödesdigert fel', 'ölümcül hata',
    'критична помилка', 'lỗi nghiêm trọng', '致命错误', '嚴重錯誤',
  ],
  'warning': [
    'advarsel', 'Warnung', 'προειδοποίηση', 'aviso', 'varoitus', 'attention', 'avertissement', 'upozorenje', 'peringatan',
    '警告', 'let op', 'предупреждение', 'упозорење', 'varning', 'UYARI', 'попередження', 'cảnh báo',
  ],
  'note': [
    'note', 'bemærk', 'Anmerkung', 'σημείωση', 'nota', 'huom', 'napomena', 'catatan', '備考', 'замечание', 'напомена', 'anm',
    'bilgi', 'зауваження', 'ghi chú', '附注', '附註',
  ],
};

const ENGLISH = new Map(Object.entries(WORDS).flatMap(([english, words]) => words.map((word) => [word, english])));

/** As in `main.c:2:7: Warnung: `. French may have a space before the colon, and Chinese has a colon of its own. */
const LABEL = /(?<=^[^\s:][^:]*:\d+(?::\d+)?: )([^:：]{1,25}?)\s?(?:: |：)/;
/** What stands for `In file included from`, and for the `from` of each further file. */
const INCLUDED_FROM =
  /^(?:I fil inkluderet fra|In Datei, eingebunden von|En el fichero incluido desde|Dans le fichier inclus depuis|I filen inkluderad ifrån|У файлі, який включено у| {9,40}(?:fra|von|desde|depuis|ifrån|з)) /;

export function inEnglish(line: string): string {
  return line
    .replace(INCLUDED_FROM, 'In file included from ')
    .replace(LABEL, (label, word: string) => (ENGLISH.has(word) ? `${ENGLISH.get(word) ?? ''}: ` : label));
}
