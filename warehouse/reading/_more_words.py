"""More words of statistical offices, with the keys and the syntax of the vocabulary that they are merged into."""

WORDS = {
    "age": "alders aldersklass* åldersklass* ålders ikäryhmä ikäluokka iän vanuserühm vanusrühm vanuse "
    "vecuma vecumā amžiaus wieku věku věkov* veku korcsoport* életkora korév* éves starosti starostn* vârste "
    "vârstei yaşı yaşa aldri aldurs* etaria* etário возраста возрасте возрастн* възраст* віку віком "
    "старост ηλικίας ηλικιών 年齡",
    "year": "jahres jahrs stichtag zeit zeitraum års året vuotta vuoden vuotiaat aastat aastased gadi gadu "
    "metų roky rokov roki évek yıllar yılı godine ani годы году годам година години роки років ετών έτη "
    "歲 年度 年別 民國 년도 時間軸",
    "rate": "hızı hızları oranı kordaja* koeficient* rodiklis rodikliai arányszám* stopa stope stopnja stopnje rata "
    "ratele miera kvotient* коефициент* коефіцієнт* ποσοστό δείκτης",
    "rate fertility": "födelsetal frjósemi* fæðingartíðni sündimus* vanuskordaja* dzimstīb* "
    "gimstamum* rodnost* natalidade плодовитост* народжуван* γονιμότητας",
    "births": "födslar födelser fødsler fødde levendefødsler syntyneitä syntyneiden fæddir fædd fæðingar sünnid "
    "elussünnid elussündinud sündinud dzimušie dzimušo gimusieji gimusių gimusiųjų urodzeń narozených narodení "
    "živonaroz* živonarod* születések živorojeni živorođen* rođeni născuți nașteri doğumlar nacidas nadosvivos "
    "geborenen geboortes родившимися рождений живородени народжені живонароджені γεννήσεις 出生數 出生人數 出生人数 "
    "活產 출생아",
    "birth": "doğum fødsel födelse nacimento bevalling рождения",
    "child": "lapsen lapse lapsi barns barnið dziecka dítěte dieťaťa gyermek bērna vaiko otroka copilului çocuğun "
    "bebeğin nacido nato ребенка 嬰兒",
    "women": "kvinna kvinnors kvinne kvinners kvinde kvinders kvinnans kvinnens konur kvenna naisten naista naised "
    "naise naist sievietes sieviešu moterys moterų žena žien ženske žensk žene nőre femei kadınlar donna mulher "
    "vrouw weibliche* жени жінки жінок γυναίκες γυναικών 婦女 妇女 女子 여성",
    "mother": "moderens moren morens modern mödrar mødre äiti äidit móður mæðra mātes motinos matek matere majke anyja "
    "mamei annenin müttern moeders mães мать матерей майката матері μητέρας 母親 母亲 生母 산모",
    "male": "mannens mäns menns mænds faderens farens isä miesten karlar karla föður feðra mehed meeste vīrieši "
    "tēva vyrai tėvo ojców otců očeta moški muškarci apja bărbați tatălui babanın erkekler vätern padri "
    "мужской мъже чоловіки άνδρες πατέρα 男子 父親 父亲 生父 남성",
    "male child": "drenge pojat drengir poisid zēni berniukai chłopcy chlapci fiúk dečki băieți meninos bambini "
    "мальчики 男嬰 남아",
    "women child": "piger tytöt stúlkur tüdrukud meitenes mergaitės dziewczęta dívky dievčatá lányok deklice meninas "
    "bambine девочки 女嬰 여아",
    "population": "befolkningen folkemengde folkemengd väkiluku mannfjöldi rahvaarv rahvastik iedzīvotāj* gyventoj* "
    "ludności népesség prebivalstvo prebivalci stanovništvo populație populația nüfus wohnbevölkerung "
    "bevölkerungsstand inwoners residenti населения населення πληθυσμός",
    "exposure": "middelfolkemengde middelfolketal keskiväkiluku meðalmannfjöldi aastakeskmine "
    "durchschnittsbevölkerung jahresdurchschnittsbevölkerung",
    "country": "riik valsts šalis država ülke țara 国家 國家 국가",
    "region": "regionen regioner regiones regioni regiony regiões regiunea regija "
    "regionas reģions bundesländer kreise kantone cantons provincias comunidades autónoma autónomas municipios "
    "municipalities counties districts prefectures federação concelho amt område landshluti sveitarfélag "
    "maakond haldusüksus apskritis savivaldybė novads województwa kraje vármegye občina županija bölge iller "
    "субъект области περιφέρεια 縣市 區域 地區 地域 省份 시군구 행정구역",
    "place": "territorial territorium území územie terület teritorija localidade gebieden территория",
    "total": "gesamtzahl totali totais totaux totalen totala samlet samlede samtals alls kaikki kokku kopā pavisam "
    "viso spolu úhrnem összes együtt skupaj ukupno ambele geral båda begge molemmat beiden genel общо усього всього "
    "σύνολο 總計 总计 總數 总数 総計 小計 전체 총계 소계",
    "tfr": "tgfr tfh kokonaishedelmällisyysluku gesamtfertilitätsrate gesamtfruchtbarkeitsrate 合計特殊出生率 "
    "合計出生率 總生育率 总和生育率 總和生育率 합계출산율",
    "order": "järjestysluku sünnijärjekord sünnijärjekorranumber kolejności poradie sorrend* sırası rangul "
    "lebendgeburtenfolge volgorde очередности 胎次 孩次 출산순위",
    "cohort": "kohortti årskull fødselskull fødselsårgang fæðingarár sünniaasta generace rocznik 出生コーホート",
    "sex": "kyn sugu dzimums lytis pohlavie spol cinsiyet cinsiyeti sexos стать φύλο 性别",
    "value": "waarden arvo gildi väärtus vērtība reikšmė érték vrednost valoare değer osservazione 値 값",
    "count": "lukumäärä fjöldi arv skaits skaičius száma število broj număr sayısı sayı personer personen "
    "personas pessoas osoby количество 件数",
    "measure": "tiedot statistikkvariabel näitaja rādītāji ukazatel wskaźnik mutató variável onderwerp onderwerpen "
    "enhed enhet eining unidad unidade unité jednostka показатель 項目 単位 單位 单位 항목 단위",
    "source": "lähteet heimild allikas avots šaltinis forrás kaynak sursa 資料 출처",
    "remark": "anmärkning* merknad* fotnot* huomautus märkus megjegyzés примечани* 주석",
    "subgroup": "medborgarskap statsborgerskap statsborgerskab landbakgrunn innvandr* födelseland fødeland "
    "syntyperä kansalaisuus rahvus obywatelstwo wykształcenie vzdělání civilstånd sivilstand siviilisääty "
    "utbildning* utdanning* uddannelse* koulutus* migratieachtergrond legitimität escolaridade",
    "part": "gifta ogifta ugift* utenlandsk* indvandrere invandrare ulkomaalais* española españolas italiane italiana "
    "stranieri straniera étrangère étrangers françaises schweizerinnen urbana urbano "
    "małżeńskie pozamałżeńskie городское сельское",
    "other": "døde dødsfall dødfødte dödfödda kuolleet dánir surmad surnud mirušie mirusieji zgony zemřelí halálozás* "
    "ölüm* óbitos morti overledenen sterfte totgeborene aborter abortit abordid aborty potraty умершие смертност* "
    "死亡 死産 婚姻 사망 혼인",
    "share": "andel andelen osuus udział podíl megoszlás* distribución distribuzione distribuição dağılımı "
    "構成比 구성비",
    "percent": "procent prosent prosenttia porcentaje percentuale pourcentage percentagem процент*",
    "thousands": "tusen tusental tuhatta tuhat tūkst tisíc ezer тыс тысяч",
    "projected": "mannfjöldaspá előreszámít* projekce projeksiyon* 推估 预测",
    "provisional": "bráðabirgða* esialg* provizor* išankstin* előzetes geçici предварительн* 概数 速報 잠정",
    "unknown": "okänt ukendt uoplyst uoppgitt tuntematon ótilgreint teadmata nezināms nenurodyta nieznany neznámý "
    "nezistený ismeretlen neznano nepoznato necunoscut* bilinmeyen sconosciut* unbekannten "
    "неизвест* невідом* 不明 未詳 不详 미상",
    "under": "yngri undir nuorempi noorem nooremad jaunākas jaunesnės mladší mladšie fiatalabb manj mlajše manje "
    "inferior inferiore altı küçük derunder младше менее молодше κάτω 未滿",
    "over": "darüber derover däröver eldri yli vanhempi vanem vanemad vecākas vairāk vyresnės daugiau powyżej "
    "starší staršie viac idősebb felett starejše več više peste üzeri üstü mayores superior более старші άνω",
    "sheet": "taulukko tafla tabela tabulka tablica táblázat tablo таблица",
    "filler": "elävänä lifandi levend levendes canlı dzīvi gyvi ja ning és și ter etter eftir mukaan järgi "
    "pēc pagal szerint göre după con för av til till bij het een uit zum zur mit "
    "aldersbestemt* aldersspesifik* aldersspecifik* åldersspecifik* ikäryhmittäi* özel grubu grubuna grupa grupy "
    "grupė grupės grupe gruppe gruppen grupos groupes groep skupina skupiny группы группам 階級 组 組 育齡 育龄 의",
}

PHRASES = {
    "total": r"i alt|is viso|hele landet|whole country|koko maa|kogu eesti|hela riket",
    "tfr": r"sam(let|lede) (fertilitet|fruktbarhet)\w*|total fertilitet|totaal vruchtbaarheids\w+|"
    r"summaarne sundimus\w+|summarais dzimstibas \w+|suminis gimstamumo \w+|wspolczynnik dzietnosci|uhrnna plodnost|"
    r"teljes termekenysegi \w+|toplam dogurganlik \w+|(indicador|indice) (coyuntural|sintetico) de fecundidad\w?|"
    r"ta[sx]a (global de fecundidad|de fecundidade total)|tasso di fecondita totale|somme des taux|"
    r"numero medio (di figli per donna|de hijos por mujer)|суммарныи коэффициент( рождаемости)?",
    "reached age": r"alder (ved|vid) (arets|utgangen av aret)( slut\w*| utgang)?|leeftijd( \w+){0,3} op 31 december",
    "unknown": r"uppgift saknas|sin especificar|no especificad\w+|nao declarad\w+|ikke oppgitt|не указан\w*",
}
