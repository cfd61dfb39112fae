// `(*script_run:...)`: text whose characters can all be of one script, and whose digits are of one set of ten.
import { among, type CharacterTest, isKnownToEngine } from './character-set.ts';

const SCRIPTS =
  `Adlm Aghb Ahom Arab Armi Armn Avst Bali Bamu Bass Batk Beng Berf Bhks Bopo Brah Brai Bugi Buhd Cakm Cans Cari
  Cham Cher Chrs Copt Cpmn Cprt Cyrl Deva Diak Dogr Dsrt Dupl Egyp Elba Elym Ethi Gara Geor Glag Gong Gonm Goth
  Gran Grek Gujr Gukh Guru Hang Hani Hano Hatr Hebr Hira Hluw Hmng Hmnp Hung Ital Java Kali Kana Kawi Khar Khmr
  Khoj Kits Knda Krai Kthi Lana Laoo Latn Lepc Limb Lina Linb Lisu Lyci Lydi Mahj Maka Mand Mani Marc Medf Mend
  Merc Mero Mlym Modi Mong Mroo Mtei Mult Mymr Nagm Nand Narb Nbat Newa Nkoo Nshu Ogam Olck Onao Orkh Orya Osge
  Osma Ougr Palm Pauc Perm Phag Phli Phlp Phnx Plrd Prti Rjng Rohg Runr Samr Sarb Saur Sgnw Shaw Shrd Sidd Sidt
  Sind Sinh Sogd Sogo Sora Soyo Sund Sunu Sylo Syrc Tagb Takr Tale Talu Taml Tang Tavt Tayo Telu Tfng Tglg Thaa
  Thai Tibt Tirh Tnsa Todr Tols Toto Tutg Ugar Vaii Vith Wara Wcho Xpeo Xsux Yezi Yiii Zanb`.split(/\s+/);

/** Japanese, Korean and Taiwanese Mandarin each mix Han with others. */
const MIXTURES = [
  ['Hani', 'Hira', 'Kana'],
  ['Hani', 'Hang'],
  ['Hani', 'Bopo'],
];

const suitsAnyScript = among('\\p{scx=Zyyy}\\p{scx=Zinh}');
const isDigit = among('\\p{Nd}');
let writingSystems: CharacterTest[] | undefined;

const membersOf = (scripts: string[]): string => scripts.map((script) => `\\p{scx=${script}}`).join('');

/** PCRE2 does not settle on one of the mixtures in a run that begins with Han. */
const isHan = among('\\p{sc=Hani}');
const canFollowHan = among(membersOf(MIXTURES.flat()));

/** Each set of ten begins with its zero, and some sets lie side by side. */
function zeroOf(digit: number): number {
  let first = digit;
  while (isDigit(first - 1)) first--;
  return digit - ((digit - first) % 10);
}

export function isScriptRun(codes: readonly number[]): boolean {
  if (codes.length < 2) return true;
  writingSystems ??= [...MIXTURES, ...SCRIPTS.map((script) => [script])]
    .map(membersOf)
    .filter(isKnownToEngine)
    .map(among);
  const specific = codes.filter((code) => !suitsAnyScript(code));
  const mixesFreely = specific.length > 0 && isHan(specific[0]) && specific.every(canFollowHan);
  return (
    new Set(codes.filter(isDigit).map(zeroOf)).size < 2 &&
    (mixesFreely || writingSystems.some((belongs) => specific.every(belongs)))
  );
}
